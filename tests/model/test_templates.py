"""The member templates as they ship, and with inputs that must never meet the code."""

from dataclasses import replace
from functools import cache

import pytest

from betaform import InputError, evaluate, load
from betaform.analysis.code_check import code_check
from betaform.analysis.conditions import broken_conditions
from betaform.binding.model import bind
from betaform.editing.choices import choose_all
from betaform.editing.inputs import with_input
from betaform.gallery import standard_templates
from betaform.library.variables import standard_models
from betaform_resources import templates_folder

NAMES = sorted(f"{p.parent.name}/{p.stem}" for p in templates_folder().glob("*/*.betaform"))
# Inputs that are no loads, and yet may be zero or negative.
MAY_BE_ZERO = {"r_m", "psi", "z_g", "phi_ef", "b_toe", "psi_2", "L_b", "glulam"}


@cache
def template(name):
    return load(templates_folder() / f"{name}.betaform").checks[0]


def changed(name, products=None, **sizes):
    """A template with other products by name, and then other values or xk."""
    check = choose_all(template(name), products or {})
    assert set(sizes) <= {each.name for each in check.inputs()}

    def sized(rows, key):
        return tuple(replace(r, **{key: sizes[r.name]}) if r.name in sizes else r for r in rows)

    return replace(
        check,
        choices=(),
        constants=sized(check.constants, "value"),
        variables=sized(check.variables, "characteristic"),
    )


def objections(check):
    """The messages of the conditions that do not hold."""
    return " ".join(check.conditions[n].message for n in broken_conditions(bind(check)))


@pytest.mark.parametrize("name", NAMES)
def test_a_template_passes_without_a_warning(name):
    result = evaluate(template(name))
    assert (result.status, result.code.met, list(result.warnings)) == ("pass", True, [])


@pytest.mark.parametrize("name", NAMES)
def test_a_template_names_its_sources(name):
    check = template(name)
    assert all((check.standard, check.not_checked, check.description, check.conditions))
    assert all(row.clause for row in (*check.steps, *check.modes))
    assert all(condition.message for condition in check.conditions)
    library = {(m.source, m.distribution, m.cov) for m in standard_models()}
    assert [
        v.name for v in check.variables if (v.source, v.distribution, v.cov) not in library
    ] == []


@pytest.mark.parametrize("name", NAMES)
def test_no_size_or_factor_meets_the_code_when_zero_or_negative(name):
    met = []
    for each in template(name).constants:
        if each.value is None or each.name in MAY_BE_ZERO:
            continue
        may_be_zero = (name, each.name) == ("steel/tie", "n")
        for value in (f"-({each.value})", 0.0)[: 1 if may_be_zero else 2]:
            try:
                code = code_check(bind(changed(name, **{each.name: value})))
            except InputError:
                continue
            met += [(each.name, value)] * code.met
    assert met == []


LIGHT = {"G": 1, "Q": 1}


@pytest.mark.parametrize(
    ("name", "products", "sizes", "words"),
    [
        ("steel/column", {"Section": "IPE 600"}, {}, "class 4"),
        ("steel/column", {}, {"G": -900}, "tension"),
        ("steel/column", {}, {"f_y": 460}, "nominal strength"),
        ("steel/column", {}, {"f_y_grade": 460}, "buckling curve"),
        ("steel/column", {}, {"I_z": 2003e4}, "unit"),
        ("steel/restrained-beam", {}, {"t_f": 4} | LIGHT, "class 4"),
        ("steel/restrained-beam", {}, {"t_w": 4}, "shear buckling"),
        ("steel/restrained-beam", {}, {"Q": -12}, "upwards"),
        ("steel/restrained-beam", {}, {"W_pl_y": 1019e3}, "unit"),
        ("steel/unrestrained-beam", {}, {"C_1": 1.77}, "uniform load"),
        ("steel/unrestrained-beam", {}, {"r": 0}, "rolled"),
        ("steel/beam-column", {}, {"L": 0.3, "psi": -1}, "Shear reduces"),
        ("steel/beam-column", {"Section": "IPE 600"}, {"N_G": 1500}, "class 3 or 4"),
        ("steel/tie", {}, {"Q": -110}, "compression"),
        ("steel/tie", {}, {"n": 3} | LIGHT, "too narrow"),
        ("steel/bolts", {}, {"e_2": 26} | LIGHT, "edge distance"),
        ("steel/bolts", {}, {"d_0": 24}, "normal round"),
        ("steel/bolts", {}, {"f_ub": 1000}, "alpha_v"),
        ("steel/fillet-weld", {}, {"l": 800}, "150 a"),
        ("steel/fillet-weld", {}, {"f_u": 540}, "beta_w"),
        ("concrete/beam", {}, {"phi": 32, "h": 400, "L": 3}, "too deep"),
        ("concrete/beam", {}, {"f_ck": 70}, "C50/60"),
        ("concrete/beam", {}, {"Q": -15}, "upwards"),
        ("concrete/beam", {}, {"L": 1.5}, "deep beam"),
        ("concrete/slab", {}, {"L": 7, "s": 75}, "span/depth"),
        ("concrete/punching", {}, {"c_1": 2000}, "wall"),
        ("concrete/column", {}, {"l_0": 6}, "slender in the plane"),
        ("concrete/column", {}, {"b": 250, "h": 900}, "other axis"),
        ("concrete/column", {}, {"N_G": -800}, "not in compression"),
        ("timber/joist", {}, {"Q": -1}, "upwards"),
        ("timber/post", {}, {"f_c_0": 30}, "slenderness"),
        ("ground/pad-footing", {}, {"M_G": 1500}, "eccentricity"),
        ("ground/pad-footing", {}, {"V_G": -700}, "lifts off"),
        ("ground/pad-footing", {}, {"tan_phi": 32}, "tangent"),
        ("ground/retaining-wall", {}, {"b_toe": 0, "b_heel": 1.75, "Q": 20}, "eccentricity"),
        ("ground/retaining-wall", {}, {"tan_delta": 30}, "tangent"),
        ("us/steel-beam", {}, {"L_b": 30, "C_b": 1.67}, "C_b"),
        ("us/steel-beam", {}, {"L_b": 10, "C_b": 1.3}, "C_b"),
        ("us/steel-column", {}, {"t_f": 0.3}, "slender"),
        ("us/concrete-beam", {}, {"h": 14, "L": 10}, "tension-controlled"),
    ],
)
def test_what_a_template_does_not_cover_is_refused(name, products, sizes, words):
    check = changed(name, products, **sizes)
    for item in (each for each in check.inputs() if each.action and sizes.get(each.name, 0) < 0):
        check = with_input(check, replace(item, meant="relieves"))  # even if the user says so
    assert words in objections(check)
    assert not code_check(bind(check)).met


@pytest.mark.parametrize(
    ("name", "section", "step", "value"),
    [
        ("steel/column", "HEB 360", "alpha_z", 0.49),  # h/b is exactly 1.2
        ("steel/unrestrained-beam", "IPE 200", "alpha_LT", 0.34),  # and here exactly 2
    ],
)
def test_a_section_on_the_edge_between_two_curves(name, section, step, value):
    assert code_check(bind(changed(name, {"Section": section}))).mode.at.values[step] == value


def test_a_thick_plate_has_a_lower_strength_and_a_thicker_one_none():
    def tie(thickness):
        check = replace(changed("steel/tie", t=thickness), choices=template("steel/tie").choices)
        return choose_all(check, {"Steel": "S355"})

    assert tie(50).variables[0].characteristic == 335  # EN 1993-1-1, Table 3.1
    with pytest.raises(InputError):
        tie(90)


def test_a_span_in_the_wrong_unit_is_no_pass_in_any_beam():
    beams = [n for n in NAMES if n.endswith(("beam", "joist"))]
    assert len(beams) >= 4
    for check in map(template, beams):
        constants = [replace(c, unit="mm") if c.name == "L" else c for c in check.constants]
        assert objections(replace(check, constants=constants))


def test_no_name_in_a_template_looks_like_one_of_the_results():
    for template in standard_templates():
        assert not {"beta", "β", "R_d", "E_d"} & set(template.check().names()), template.name


def test_a_broken_condition_gives_only_its_own_reason():
    check = changed("steel/unrestrained-beam", {}, beta_LT=0.5)
    assert objections(check) == "The shape factor of the buckling curve lies between 0.75 and 1."
