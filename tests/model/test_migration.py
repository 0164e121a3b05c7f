"""The first release kept facts inside a variable's source. Its files keep their meaning."""

from dataclasses import replace

import pytest

from betaform import InputError, evaluate, loads, wording
from betaform.editing.variables import edited
from betaform.library.variables import read_models
from betaform.project import edits
from betaform.project.file_format import dumps

SAMPLE = "5 tests with mean 30 and std 1.581 MPa (cores)"
RELEASED = """format = 1
[[check]]
name = "Tie"
resistance = "R"
load = "10"
target_beta = 3.8
[check.variables.R]
distribution = "normal"
characteristic = 27
bias = 1.1
std = 2
source = "{}"
[[study]]
kind = "test-data"
variable = "R"
unit = "MPa"
values = [28, 29, 30, 31, 32]
"""


def variable_of(project):
    return project.checks[0].variables[0]


@pytest.mark.parametrize(
    "source",
    [
        SAMPLE,
        f"Earlier data: {SAMPLE}",
        f"Earlier data: Changed from: {SAMPLE}",
        "Changed from: JCSS, for xk = 355",
        "Mill certificates, for xk = any",
    ],
)
def test_a_released_source_is_cited_as_it_was_and_survives_saving(source):
    project = loads(RELEASED.format(source))
    assert wording.cited(variable_of(project)) == source
    assert not variable_of(project).source.startswith(("Earlier", "Changed"))
    assert loads(dumps(project)) == project


def test_released_marks_still_warn():
    outdated = evaluate(loads(RELEASED.format(f"Earlier data: {SAMPLE}")).checks[0])
    assert wording.beside_verdict(outdated).endswith("old test data")
    assert not any(each.is_question for each in outdated.diagnostics)
    other_xk = evaluate(loads(RELEASED.format("JCSS, for xk = 355")).checks[0])
    assert any("xk of 355" in warning for warning in other_xk.warnings)


def test_a_released_variable_keeps_its_tie_to_the_study():
    project = loads(RELEASED.format(SAMPLE))
    (study,) = project.studies
    changed = edits.with_changed_item(project, replace(study, values=(*study.values, 20.0)))
    assert variable_of(changed).sample_outdated
    assert not variable_of(edits.with_changed_item(changed, study)).sample_outdated


def test_rewording_a_source_keeps_its_tie_and_emptying_it_cuts_it():
    variable = variable_of(loads(RELEASED.format(f"Earlier data: {SAMPLE}")))
    assert edited(variable, {"source": "Cores of 2024"}, None).sample_outdated
    assert not edited(variable, {"source": ""}, None).sample_outdated


def test_an_office_model_keeps_the_xk_of_its_bias(tmp_path):
    path = tmp_path / "office.toml"
    path.write_text('[[model]]\ntitle = "Steel"\nbias = 1.1\nsource = "JCSS, for xk = 355"\n')
    made = read_models(path)[0].variable("fy", 235.0, "")
    assert (made.source, made.bias_holds_for) == ("JCSS", 355)


def test_a_flag_is_true_or_false():
    with pytest.raises(InputError, match="true or false"):
        loads(RELEASED.format('x"\nsample_outdated = "yes'))
