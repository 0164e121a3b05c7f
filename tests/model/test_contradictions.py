"""An input that contradicts its formulas leaves no verdict, until it is mended or meant."""

from dataclasses import replace

import pytest

from betaform import InputError, Mode, Project, evaluate, loads
from betaform.binding.contradictions import Contradiction
from betaform.binding.model import bind
from betaform.codes.catalogue import CODES
from betaform.editing import meant
from betaform.editing.answers import with_kind_confirmed, with_sides_swapped
from betaform.editing.checks import with_constant_value
from betaform.editing.inputs import input_named, with_input
from betaform.gallery import standard_templates
from betaform.progress import unwatched
from betaform.project.file_format import dumps
from betaform.studies.schedule import Schedule, ScheduleColumn
from betaform.studies.schedule.compute import _refined
from betaform.studies.schedule.first_pass import by_form
from betaform.studies.schedule.inputs import read_members
from support.build import check, normal
from support.sheets import factor, fixed, material, permanent, sheet, slab, variable

R, G = material("R", 100), permanent("G", 40)


def asked(own):
    try:
        bind(own)
    except InputError as error:
        return [problem.question for problem in error.problems]
    return []


def answered(own):
    (question,) = asked(own)
    return loads(dumps(Project(checks=(meant.as_meant(own, question),)))).checks[0]


def utilisation(own):
    return pytest.approx(float(evaluate(replace(own, method="form")).code.utilisation))


@pytest.mark.parametrize("load", ["G + Q", "abs(G + Q)"])
@pytest.mark.parametrize(
    ("item", "relieved", "sized"),
    [
        (variable("Q", -10, distribution="normal"), 0.54, 0.69),
        (fixed("Q", -10, "kN", action="snow"), 0.54, 0.69),
        (permanent("Q", -10), 0.44, 0.675),
    ],
)
def test_a_negative_load_that_counts_nowhere(load, item, relieved, sized):
    own = sheet(("R", load), R, G, item)
    assert asked(own) == [Contradiction("Q", "relieves")]
    assert utilisation(answered(own)) == relieved
    assert utilisation(meant.made_positive(own, "Q")) == sized


def test_a_negative_load_beside_a_number():
    own = sheet(("R", "50[kN] + Q"), R, variable("Q", -10))
    assert asked(own) == [Contradiction("Q", "relieves")]


def test_a_negative_load_that_counts_in_one_mode_or_is_zero_raises_no_question():
    up = Mode(name="Up", resistance="R", load="-W - G")
    modes = [Mode(name="Down", resistance="R", load="G + W"), up]
    assert asked(sheet(modes, R, G, variable("W", -90, "wind", distribution="normal"))) == []
    assert asked(sheet(("R", "G"), R, G, variable("Q", 0), factor("gamma", 1))) == []


@pytest.mark.parametrize("item", [variable("S", 9), fixed("S", 9, "kN", action="permanent")])
@pytest.mark.parametrize(
    "keys", [{}, {"steps": [("w", "G + S", "kN")]}, {"conditions": ["S <= 2*G"]}]
)
def test_a_load_that_no_mode_uses(item, keys):
    own = sheet(("R", "G"), R, G, item, **keys)
    assert asked(own) == [Contradiction("S", "unused")]
    assert utilisation(answered(own)) == 0.54


@pytest.mark.parametrize(
    ("formula", "value", "expected"),
    [("R*gamma", 2, 1.08), ("gamma*R", 2, 1.08), ("R/gamma", 0.9, 0.6)],
)
def test_a_partial_factor_upside_down(formula, value, expected):
    own = sheet(("R_d", "G"), R, G, factor("gamma", value), steps=[("R_d", formula, "kN")])
    assert asked(answered(own)) == []
    turned = meant.turned_over(own, *asked(own))
    if input_named(own, "gamma").value < 1:  # it is a φ now, which EN 1990 does not have
        turned = answered(turned)
    assert utilisation(turned) == expected


def test_a_partial_factor_that_is_right_in_one_mode_only_or_is_left_out():
    modes = [Mode(name=n, resistance=f"R{n}gamma", load="G") for n in "/*"]
    own = sheet(modes, R, G, factor("gamma", 2))
    assert asked(own) == [Contradiction("gamma", "helps", (1,))]
    assert asked(meant.turned_over(own, *asked(own))) == []
    assert asked(sheet(("R", "G"), R, G, factor("gamma", 2))) == [Contradiction("gamma", "unused")]


def test_a_factor_that_reduces_its_material_may_help_an_over_reinforced_slab():
    assert asked(with_kind_confirmed(with_constant_value(slab(), "A_s", 9000), "f_yk")) == []


def test_an_answer_lapses_with_what_it_was_about():
    own = answered(sheet(("R", "G + Q"), R, G, variable("Q", -10)))
    load = input_named(own, "Q")
    for after, kept in (
        (with_input(own, replace(load, characteristic=-12)), "relieves"),
        (with_input(own, permanent("G", 50)), "relieves"),
        (with_input(own, replace(load, characteristic=10)), ""),
        (with_input(own, replace(load, action="wind")), ""),
        (replace(own, modes=(Mode(resistance="R", load="G + 2*Q"),)), ""),
    ):
        assert input_named(meant.without_lapsed(own, after), "Q").meant == kept


@pytest.mark.parametrize("limit_state", [("S", "R"), "S - R"])
def test_swapped_sides_without_a_code(limit_state):
    inputs = {"R": normal(100, 6, role="resistance"), "S": normal(150, 8, fractile=0.98)}
    own = check(limit_state, inputs)
    assert evaluate(answered(own)).beta == pytest.approx(5)
    assert evaluate(with_sides_swapped(own, 0)).beta == pytest.approx(-5)


def test_no_template_asks_with_a_load_set_to_zero():
    for own in (template.check() for template in standard_templates()):
        for load in (each for each in own.variables if each.action):
            assert not any(asked(with_input(own, replace(load, characteristic=0.0)))), own.name


@pytest.mark.parametrize("kind", ["geometry", "material"])
def test_a_negative_dimension_or_strength(kind):
    own = sheet(("R*(2 + x)", "G"), R, G, fixed("x", -0.4, kind=kind))
    assert asked(own) == [Contradiction("x", "negative")]
    assert utilisation(answered(own)) == 1.35 * 40 / 160
    sized = meant.made_positive(answered(own), "x")
    assert utilisation(sized) == 1.35 * 40 / 240
    assert not input_named(meant.without_lapsed(answered(own), sized), "x").meant


@pytest.mark.parametrize(
    ("load", "signs", "status"),
    [
        ("G*(1 + x)", "", "unresolved"),
        ("G*(1 + x^2)", "", "bad row"),
        ("G*(1 + x)", "real", "pass"),
        ("G*(1 + x^2)", "sizes", "pass"),
    ],
)
def test_a_negative_dimension_in_a_schedule(load, signs, status):
    own = sheet(("R", load), R, G, fixed("x", 0.1), method="form")
    column = ScheduleColumn(name="x", cells=(0.1, -0.1))
    study = Schedule(name="Beams", check=own.name, column=(column,), signs=signs)
    members = read_members(study, Project(checks=(own,)))
    *_, standing = _refined(study, members, by_form(members, unwatched), unwatched)
    assert list(standing.status) == ["pass", status]


def test_a_modification_factor_that_is_called_a_partial_factor():
    own = sheet(("k_mod*R/gamma_M", "G"), R, G, factor("k_mod", 0.8), factor("gamma_M", 1.3))
    assert asked(own) == [Contradiction("k_mod", "reduces")]
    assert utilisation(answered(own)) == 1.35 * 40 * 1.3 / 80
    twice = [Mode(name=name, resistance="k_mod*R/gamma_M", load="G") for name in "AB"]
    assert asked(replace(own, modes=twice)) == asked(own)
    asce = next(key for key, code in CODES.items() if code.standard == "ASCE 7")
    assert not asked(replace(own, code=asce))
