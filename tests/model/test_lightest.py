"""The lightest section of a series, against a calculation by hand."""

import json
import math
from dataclasses import replace

import pytest
from scipy import integrate, stats

from betaform import Condition, InputError, Project, evaluate, load, save
from betaform.catalogues.tables import catalogue
from betaform.lightest import find_lightest
from betaform.present.lightest import headline
from betaform_gui.commands import run_command
from support.chosen import beam, tie


def utilisation(product, load=10):
    moment = (1.35 * (10 + product.value("weight")) + 1.5 * load) * 6**2 / 8
    return moment / (product.value("W_pl_y") * (355 if product.value("t_f") <= 40 else 335) / 1000)


def beta(product, load=10):
    """By integration over f_y and the permanent load, of the Gumbel load's tail."""
    mean, log_std = 1.11071 * 355 - 20, math.sqrt(math.log(1 + 0.07**2))
    scale = 0.25 * 0.7 * load * math.sqrt(6) / math.pi
    g = product.value("weight")

    def density(u, v):
        f_y = mean * math.exp(log_std * u - log_std**2 / 2)
        room = product.value("W_pl_y") * f_y / 1000 / 4.5 - 10 - g - v * math.hypot(1, 0.025 * g)
        tail = -math.expm1(-math.exp(min(50, -(room - 0.7 * load) / scale - 0.5772157)))
        return tail * math.exp(-(u * u + v * v) / 2) / (2 * math.pi)

    return -stats.norm.ppf(integrate.dblquad(density, -7, 7, -7, 7, epsabs=0, epsrel=1e-4)[0])


@pytest.mark.parametrize(("series", "load"), [("IPE", 10), ("heb", 40), ("UB", 25), ("UC", 480)])
def test_the_lightest_for_the_code(series, load):
    products = catalogue("i-sections").by_weight(series)
    wanted = min((p for p in products if utilisation(p, load) <= 1), key=lambda p: p.value("mass"))
    found = find_lightest(beam(load), series=series, need="code")
    assert found.check.choices[0].name == wanted.name
    assert found.answer.utilisation == pytest.approx(utilisation(wanted, load))
    assert {each.outcome for each in found.candidates[:-1]} == {"fails code"}


@pytest.mark.parametrize("method", ["auto", "form"])
def test_the_target_is_judged_by_the_verified_beta(method):
    found = find_lightest(beam(target_beta=4.7, method=method), need="target")
    lighter, answer = found.candidates[-2:]
    assert beta(lighter.product) < 4.7 < beta(answer.product)
    for each in (lighter, answer):
        assert each.result.verification
        assert each.result.beta == pytest.approx(beta(each.product), abs=0.02)
    assert found.check.method == method


def test_both_needs_the_heavier_of_the_two():
    for target in (0.5, 4.7):
        check = beam(target_beta=target)
        counts = [len(find_lightest(check, need=n).candidates) for n in ("code", "target", "both")]
        assert counts[0] != counts[1]
        assert counts[2] == max(counts[:2])


def test_a_condition_rules_sections_out():
    shallow = Condition(holds="h <= 205[mm]", message="It is too deep.")
    check = replace(beam(), conditions=[shallow])
    assert find_lightest(check, series="UB", need="code").check is None
    found = find_lightest(check, need="code")
    assert found.candidates[-1].reason == "It is too deep."
    assert headline(found) == "Nothing in the series IPE meets the code."
    assert find_lightest(check, series="HEB", need="code").answer.product.name == "HEB 180"


def test_an_unresolved_section_is_not_said_to_fail():
    check = replace(beam(), periods="", target_period=100)
    found = find_lightest(check, need="target")
    assert found.check is None
    assert "is shown to meet the target. Unresolved: IPE" in headline(found)


def test_solving_for_one_property_points_to_the_lightest():
    result = evaluate(beam(solve_for="W"))
    assert (result.solved.value, result.code.limit) == (None, None)
    assert "Find the lightest" in result.solved.reason


@pytest.mark.parametrize(
    ("check", "keys", "words"),
    [
        (tie(), {}, "takes no section"),
        (beam(), {"label": "Steel"}, "has no lightest"),
        (beam(), {"series": "IPN"}, "Unknown series 'IPN'"),
        (beam(code=""), {"need": "code"}, "no code check"),
    ],
)
def test_a_faulty_request_is_refused(check, keys, words):
    with pytest.raises(InputError, match=words):
        find_lightest(check, **keys)


def test_the_command(tmp_path, capsys):
    path, out = tmp_path / "beam.betaform", tmp_path / "out.betaform"
    save(Project(checks=(tie(), beam())), path)
    words = ["lightest", str(path), "--meet", "code", "--series", "HEB"]
    assert run_command([*words, "--json", "-o", str(out)]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["name"] == data["check"]["choices"]["Section"]["name"] == "HEB 180"
    assert [each.choices[0].name for each in load(out).checks] == ["S355", "HEB 180"]
    assert run_command(words) == 0
    assert "HEB 180 is the lightest in the series HEB" in capsys.readouterr().out
    save(Project(checks=(beam(5000),)), path)
    assert run_command(words) == 1


def test_a_rule_that_beta_does_not_rest_on_does_not_bar_a_section_from_the_target():
    free = beam()
    check = replace(free, conditions=(Condition(holds="1 > 2", apart_from_beta=True),))
    names = [
        find_lightest(each, need="target").candidates[-1].product.name for each in (free, check)
    ]
    assert names[0] == names[1]
    assert {each.outcome for each in find_lightest(check, need="code").candidates} == {"outside"}
