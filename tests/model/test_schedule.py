import json
import math
from dataclasses import replace

import pytest

from betaform import Constant, InputError, Project, loads
from betaform.data.reading import read_pasted
from betaform.editing import checks as check_edits
from betaform.progress import unwatched
from betaform.project import edits
from betaform.project.file_format import dumps
from betaform.project.types import Combination
from betaform.studies.kinds import evaluate_study, first_result, study_as_dict
from betaform.studies.schedule import Schedule
from betaform.studies.schedule.inputs import read_members
from betaform.studies.schedule.slips import values_apart
from betaform.studies.schedule.table import with_members
from support.build import check, normal
from support.sheets import fixed, sheet, variable

# β = (m − 80)/√(30² + (80·cov)²)
VARIABLES = {"R": normal("m", 30, unit="kN"), "S": normal(80, None, cov=0.5, unit="kN")}
TIE = replace(
    check(("R", "S"), VARIABLES, name="Tie", target_beta=3, solve_for="m", units="convert"),
    constants=(Constant(name="m", value=200.0, unit="kN"),),
)


def schedule(text, applied=TIE):
    study = with_members(
        Schedule(name="All", check="Tie"), read_pasted(text.replace("|", "\t")), ""
    )
    return study, Project(checks=(applied,), studies=(study,))


def members(text):
    return evaluate_study(*schedule(text)).data["members"]


def test_each_row_has_its_beta_size_and_utilisation():
    first, second = members("Name|M| s.CoV \nA|280|50%\nB|180|0.25")
    assert (first["status"], second["status"]) == ("pass", "fail")
    assert [first["beta"], second["beta"]] == pytest.approx([4, 100 / math.hypot(30, 20)], abs=1e-3)
    assert 230 <= first["solved"] < 230.5
    assert first["utilisation"] == pytest.approx((80 + 3 * 0.8 * 40) / (280 - 3 * 0.6 * 30))


def test_a_columns_unit_is_converted_or_refused():
    assert members("name|m [MN]\nA|0.28\nB|0.2")[0]["beta"] == pytest.approx(4, abs=1e-3)
    with pytest.raises(InputError, match="is in MPa, but the check has kN"):
        members("name|m [MPa]\nA|280")


def test_bad_rows_are_named_and_the_others_computed():
    study, project = schedule(
        "name|m|S.cov\nA|280|0.5\n\nB|x|0.5\nC|280|-1\nD||0.5\nE|200|0.5\nF|230|0.5"
    )
    assert loads(dumps(project)) == project
    result = evaluate_study(study, project)
    rows = json.loads(json.dumps(study_as_dict(study, result), allow_nan=False))["members"]
    assert [row["line"] for row in rows if row["status"] == "bad row"] == [4, 5, 6]
    assert rows[4]["beta"] == pytest.approx(2.4, abs=1e-3)
    assert result.warnings[0].startswith("No result for B.")
    assert result.row_figures["u-space"](1, unwatched).series == ()


@pytest.mark.parametrize("heading", ["S.cv", "S", "S.std", "S mean"])
def test_a_column_meant_for_an_input_is_never_ignored(heading):
    with pytest.raises(InputError, match="matches no input"):
        members(f"name|m|{heading}\nA|280|0.3")


def test_any_other_column_is_reported():
    assert "'storey'" in evaluate_study(*schedule("name|m|storey\nA|280|3")).warnings[0]


def test_form_is_marked_provisional_until_verification_overturns_it():
    variables = {"x": normal(0.0, 1.0), "y": normal(0.0, 1.0)}
    two_sided = check("m - abs(x) + 0*y", variables, {"m": 3}, name="Tie", target_beta=2.9)
    given = schedule("name|m\nA|3\nB|4", two_sided)
    first = first_result(*given, unwatched)
    assert "Provisional" in first.headline
    assert first.tables["Members"].rows[0][2] == "PASS?"
    assert evaluate_study(*given).tables["Members"].rows[0][2:4] == ["FAIL", "2.78"]  # Pf = 2Φ(−3)


@pytest.mark.parametrize("template_cov", [0.0, 0.5])
@pytest.mark.parametrize("covs", [(0, 0, 0), (0, 0.5, 0), (0.5, 0.5, 0.5)])
def test_a_spread_may_be_zero_in_the_check_or_in_any_rows(template_cov, covs):
    variables = {"S": normal(80, None, cov=template_cov), "R": normal("m", 30)}
    tie = check(("R", "S"), variables, {"m": 200}, name="Tie", target_beta=3, solve_for="m")
    text = "name|m|S.cov\n" + "\n".join(f"B{i}|280|{cov}" for i, cov in enumerate(covs))
    for row, cov in zip(evaluate_study(*schedule(text, tie)).data["members"], covs, strict=True):
        spread = math.hypot(30, 80 * cov)
        assert row["beta"] == pytest.approx(200 / spread, abs=1e-3)
        load, resistance = 80 + 3 * (80 * cov) ** 2 / spread, 280 - 3 * 30**2 / spread
        assert row["utilisation"] == pytest.approx(load / resistance)


def test_a_member_that_passes_but_misses_the_code_says_so():
    coded = replace(TIE, combinations=(Combination(name="a", factors=(("S", 3.51),)),))
    study, project = schedule("name|m\nA|280\nB|300", coded)
    for result in (first_result(study, project, unwatched), evaluate_study(study, project)):
        short, sound = result.tables["Members"].rows
        assert (short[2].endswith("code not met"), short[4]) == (True, "1.01")
        assert "code" not in sound[2]
        assert result.headline.endswith("1 pass by β but not the code, 1 pass")
    labels = [series.label for series in result.figures["β by member"](unwatched).series]
    assert labels[-2:] == ["pass", "pass, code not met"]
    assert [row["code_met"] for row in result.data["members"]] == [False, True]


def test_columns_follow_a_renaming():
    _, project = schedule("name|m|S.cov\nA|180|0.25")
    for old, new in (("m", "mean"), ("S", "load")):
        project = edits.with_changed_item(project, check_edits.renamed(project.checks[0], old, new))
    result = evaluate_study(project.studies[0], project)
    assert result.data["members"][0]["beta"] == pytest.approx(100 / math.hypot(30, 20), abs=1e-3)
    assert result.warnings == ()


@pytest.mark.parametrize(("heading", "doubted"), [("m", True), ("m [kN]", False)])
def test_bare_numbers_are_doubted_once_their_unit_has_changed(heading, doubted):
    def in_unit(project, unit):
        constants = (replace(TIE.constants[0], unit=unit),)
        return edits.with_changed_item(project, replace(TIE, constants=constants))

    def is_doubted(project):
        warnings = first_result(project.studies[0], project, unwatched).warnings
        return any("was in kN, and are now read in MN" in warning for warning in warnings)

    changed = in_unit(in_unit(schedule(f"name|{heading}\nA|280")[1], "M"), "MN")
    assert is_doubted(loads(dumps(changed))) == doubted
    assert not is_doubted(in_unit(changed, "kN"))


def test_an_input_that_comes_back_in_another_unit_is_doubted():
    _, project = schedule("name|m\nA|280")
    project = edits.with_changed_item(project, check_edits.without_names(TIE, ["m"]))
    back = replace(TIE, constants=(Constant(name="m", value=0.2, unit="MN"),))
    project = edits.with_changed_item(project, back)
    assert "was in kN" in first_result(project.studies[0], project, unwatched).warnings[0]


def with_slips(loads, resistances, asks=True):
    rows = (f"T{n}|{s}|{m}" for n, (s, m) in enumerate(zip(loads, resistances, strict=True), 1))
    study, project = schedule("\n".join(["name|S.mean|m [MN]", *rows]))
    return replace(study, other_columns="ask" if asks else ""), project


def statuses(result):
    return [row["status"] for row in result.data["members"]]


def test_a_pass_with_a_slip_of_unit_is_held_until_it_is_confirmed():
    sizes = [0.3] * 7 + [0.4]
    study, project = with_slips([8, 60, 70, 80, 80, 80, 80, 80], sizes)
    held = evaluate_study(study, project)
    assert statuses(held) == ["unresolved"] + ["pass"] * 7
    assert "T1: Column 'S.mean' has 8, but its other sizes run from 60 to 80." in held.warnings[0]
    (offer,) = held.offers
    assert offer.label == "T1 is meant as it stands"
    assert statuses(evaluate_study(offer.changed_study, project)) == ["pass"] * 8
    changed = replace(with_slips([7] + [80] * 7, sizes)[0], meant=offer.changed_study.meant)
    assert statuses(evaluate_study(changed, project))[0] == "unresolved"


def test_without_a_user_to_ask_a_slip_is_a_warning_in_the_tables_unit():
    result = evaluate_study(*with_slips([80] * 8, [0.3] * 7 + [1.5], asks=False))
    assert statuses(result) == ["pass"] * 8
    assert "T8: Column 'm' has 1.5, but its other sizes are 0.3." in result.warnings[0]


def test_a_failure_with_a_slip_stays_a_failure():
    result = evaluate_study(*with_slips([80] * 7 + [800], [0.3] * 8))
    assert (statuses(result)[-1], result.offers) == ("fail", ())


@pytest.mark.parametrize(
    ("loads", "rows"),
    [
        ([8] + [80] * 6, []),  # too few to tell
        ([0] + [80] * 8, []),
        ([17] + [80] * 8, []),
        ([2**n for n in range(20)], []),  # wide, but without a gap
        ([8] * 3 + [80] * 17, []),  # a group of its own
        ([0.08, 8, "x"] + [-80] * 16 + [800, 900], [0, 1, 19, 20]),
    ],
)
def test_only_a_few_values_beyond_a_gap_stand_apart(loads, rows):
    assert sorted(values_apart(read_members(*with_slips(loads, [0.3] * len(loads))))) == rows


@pytest.mark.parametrize(
    ("factor", "table", "is_own"),
    [(1.5, "R\nA|9", False), (1.2, "R\nA|9", True), (1.5, "gamma_Q\nA|1.5\nB|1.2", True)],
)
def test_the_codes_count_says_when_its_values_are_the_users(factor, table, is_own):
    coded = sheet(("R", "Q"), fixed("R", 4.5, "kN"), variable("Q", 1))
    coded = replace(coded, name="Tie", code_values=(("gamma_Q", factor),))
    summary = evaluate_study(*schedule(f"name|{table}", coded)).summary
    assert ("By the code (own values): " if is_own else "By the code: ") in summary
