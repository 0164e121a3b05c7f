import math
from dataclasses import replace

import pytest

from betaform import InputError, evaluate
from betaform.binding.model import bind
from betaform.gallery import standard_templates
from betaform.library.offers import with_offered_model
from betaform.library.targets import standard_targets
from betaform.library.variables import append_model, read_models, standard_models, with_model
from support.build import check, gumbel, normal

MODELS = standard_models()
PLAIN = check(("R", "S"), {"R": normal(200.0, 30.0), "S": normal(80.0, 40.0)}, method="form")


def model_named(words):
    return next(model for model in MODELS if model.matches(words))


@pytest.mark.parametrize("model", MODELS, ids=lambda model: f"{model.set}: {model.title}")
def test_each_model_has_a_source_and_keeps_the_characteristic_value(model):
    assert model.source
    value = 1.1 * model.characteristic
    made, _ = with_model(PLAIN, replace(model, partner=""), MODELS, "R", value, model.unit)
    assert bind(made).variables["R"].characteristic == pytest.approx(value)


def test_a_load_brings_its_model_factor_once():
    made, words = with_model(PLAIN, model_named("snow largest"), MODELS, "S", 2.0, "")
    assert [v.name for v in made.variables] == ["R", "S", "theta_S"]
    assert "multiply S" in words
    assert with_model(made, model_named("snow largest"), MODELS, "S", 2.0, "")[0] == made


def test_mixed_sets_are_warned_of():
    made, _ = with_model(PLAIN, model_named("steel yield JCSS"), MODELS, "R", 355.0, "MPa")
    made, words = with_model(made, model_named("other permanent"), MODELS, "S", 200.0, "MPa")
    assert "disagree" in words
    assert "S from Eurocode calibration; R from JCSS" in " ".join(evaluate(made).warnings)


def test_an_office_file_keeps_its_comments_and_refuses_a_second_title(tmp_path):
    path, model = tmp_path / "ours.toml", model_named("glulam")
    path.write_text("# ours\n")
    append_model(path, model)
    assert path.read_text().startswith("# ours")
    assert read_models(path) == [model]
    with pytest.raises(InputError, match="already"):
        append_model(path, model)


def test_the_targets_of_en_1990():
    listed = {(t.name, t.period): t.beta for t in standard_targets() if t.group == "EN 1990"}
    assert [listed["RC2", 50], listed["RC2", 1], listed["RC3", 50]] == [3.8, 4.7, 4.3]


def test_a_yearly_gumbel_becomes_the_largest_of_fifty():
    variables = {"R": normal(400.0, 30.0), "S": gumbel(80.0, 20.0, period=1.0)}
    made = check(("R", "S"), variables, method="form", target_period=50.0)
    before = evaluate(made)
    assert any("periods do not match" in warning for warning in before.warnings)
    after = evaluate(before.diagnostics[0].fix.check)
    assert after.variables["S"].mean == pytest.approx(
        80 + 20 * math.sqrt(6) / math.pi * math.log(50)
    )
    assert after.variables["S"].characteristic == pytest.approx(
        before.variables["S"].characteristic
    )
    assert not any("periods" in warning for warning in after.warnings)


def test_a_replaced_load_keeps_its_response_factor():
    given_as = check(("9", "W"), {"W": gumbel(2, 0.4, response_cov=0.3, action="storage")})
    made, words = with_model(given_as, model_named("snow largest"), MODELS, "W", 2.0, "")
    assert made.variables[0].response_cov == 0.3
    assert "keeps its response factor. Its action is no longer storage." in words


@pytest.mark.parametrize("template", standard_templates(), ids=lambda template: template.name)
def test_choosing_a_loads_model_again_adds_no_second_model_factor(template):
    member, imposed = template.check(), model_named("Imposed load, largest in 50 years Eurocode")
    for load in member.variables:
        if (load.action, load.source_set) == (imposed.action, imposed.set):
            chosen, _ = with_offered_model(member, load.name, imposed)
            added, _ = with_model(member, imposed, MODELS, load.name, 5.0, load.unit)
            assert chosen.names() == added.names() == member.names()
            assert (chosen.steps, chosen.modes) == (member.steps, member.modes)


def test_a_model_factor_is_still_known_with_another_description():
    snow = model_named("Snow load, largest in 50 years Eurocode")
    once, _ = with_model(PLAIN, snow, MODELS, "S", 50.0, "")
    described = tuple(replace(each, description="Mine") for each in once.variables)
    twice, _ = with_model(replace(once, variables=described), snow, MODELS, "S", 60.0, "")
    assert twice.names() == ["R", "S", "theta_S"]


def test_an_office_model_may_have_its_numbers_in_quotes(tmp_path):
    path = tmp_path / "office.toml"
    text = '[[model]]\ntitle = "Yield"\ndistribution = "normal"\nbias = "1.1"\ncov = "7%"\n'
    path.write_text(text + 'characteristic = "200"\nshift = "-20"', encoding="utf-8")
    (model,) = read_models(path)
    made, _ = with_model(PLAIN, model, [], "R", model.characteristic, "")
    assert bind(made).variables["R"].distribution.mean == pytest.approx(1.1 * 200 - 20)
    path.write_text(text + 'shift = "-20 MPa"', encoding="utf-8")
    with pytest.raises(InputError, match="shift: '-20 MPa' is not a clear number"):
        read_models(path)
