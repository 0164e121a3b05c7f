"""Where a schedule's columns go, what its rows are called, and what its signs mean."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform import InputError, Project, loads
from betaform.data.reading import read_pasted
from betaform.editing import checks as check_edits
from betaform.project import edits
from betaform.project.file_format import dumps
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule import ASK, Schedule
from betaform.studies.schedule.inputs import read_members
from betaform.studies.schedule.mapping import place_columns, with_suggestions
from betaform.studies.schedule.table import row_names, with_members
from support import concrete_beam
from support.build import check, lognormal, normal
from support.force_tables import EXPORTS

BEAM = concrete_beam.PROJECT.checks[0]


def schedule(text, applied=BEAM, **keys):
    study = Schedule(name="All", check=applied.name)
    return replace(with_members(study, read_pasted(text), "", applied), **keys)


def rows(study, applied):
    return evaluate_study(study, Project(checks=(applied,))).data["members"]


def used_as(study, **uses):
    return replace(
        study, column=tuple(replace(c, use=uses.get(c.name, c.use)) for c in study.column)
    )


@pytest.mark.parametrize("other_columns", ["", ASK])
def test_a_schedule_has_no_verdict_until_its_columns_are_settled(other_columns):
    study = schedule(concrete_beam.SCHEDULE, other_columns=other_columns)
    with pytest.raises(InputError) as refused:
        rows(study, BEAM)
    assert [problem.row for problem in refused.value.problems] == [3, 4, 5, 6, 7]
    result = evaluate_study(with_suggestions(study, BEAM), concrete_beam.PROJECT)
    expected = [concrete_beam.independent_beta(*row) for row in concrete_beam.ROWS.values()]
    assert [row["beta"] for row in result.data["members"]] == pytest.approx(expected, abs=0.02)
    assert result.data["from_table"]["L"] == "Span"
    assert {"f_y.mean", "Q.cov"} <= set(result.data["from_check"])
    assert result.summary.endswith("From the check, not the table: f_y and f_c.")


@pytest.mark.parametrize(
    ("heading", "cell", "suggestion"),
    [
        ("A s", 900, "A_s"),
        ("Length", 70, "L"),
        ("Effective depth", 5, "d"),
        ("Q", 900, "Q.characteristic"),
        ("Live load", 900, "Q.characteristic"),
        ("Q CoV", 0.3, "Q.cov"),
        ("fcm", 30, "f_c.mean"),
        ("Qm", 900, ""),  # a mean is not the characteristic value
        ("As,prov", 9, ""),
        ("L_eff", 700, ""),
        ("Gd", 900, ""),
        ("Portée", 7.5, ""),  # of the size of L
        ("Portée [ft]", 9e5, ""),  # of the dimension of L
        ("Span", "7.5 m", "L"),
    ],
)
def test_a_column_that_could_be_an_input_is_asked_about(heading, cell, suggestion):
    placed = place_columns(schedule(f"name\tb\t{heading}\nB1\t300\t{cell}\nB2\t9\t{cell}"), BEAM)[2]
    assert (placed.use, bool(placed.question), placed.suggestion) == ("", True, suggestion)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Storey", 6), ("Qty", 6), ("Station [m]", 6), ("T [kNm]", 6), ("€", 1e5)]
)
def test_any_other_column_of_numbers_is_asked_about_only_in_the_window(heading, cell):
    study = schedule(f"name\tb\t{heading}\tSection\nB1\t300\t{cell}\tIPE 300")
    assert not any(placed.question for placed in place_columns(study, BEAM))
    *_, number, text = place_columns(replace(study, other_columns=ASK), BEAM)
    assert (number.suggestion, number.is_idle, text.is_idle) == ("", True, False)
    assert "names a section" in text.question
    assert study.column[-1].cells == ("IPE 300",)


def test_the_window_does_not_take_one_letter_case_for_another():
    placed = place_columns(schedule("name,D\nB1,20", other_columns=ASK), BEAM)[1]
    assert (placed.use, placed.suggestion) == ("", "d")


def test_the_end_of_a_heading_is_never_dropped_if_it_could_be_a_unit():
    study = used_as(schedule("name,d_m\nB1,0.5"), d_m="d")
    assert place_columns(study, BEAM)[1].about == "unit"
    study = replace(study, column=(study.column[0], study.column[1].in_unit("m")))
    assert read_members(study, concrete_beam.PROJECT).inputs["d"] == pytest.approx([500])


def test_the_mapping_is_saved_and_outlasts_a_renaming_and_a_new_table():
    study = with_suggestions(schedule(concrete_beam.SCHEDULE, other_columns=ASK), BEAM)
    project = replace(concrete_beam.PROJECT, studies=(study,))
    for old, new in (("L", "l_eff"), ("Q", "q"), ("b", "L")):
        project = edits.with_changed_item(project, check_edits.renamed(project.checks[0], old, new))
    assert loads(dumps(project)) == project
    again = with_members(project.studies[0], read_pasted("Mark,Qk,Span,b\nB9,1,2,3"), "")
    inputs = read_members(again, project).inputs
    assert inputs == {"q.characteristic": [1], "l_eff": [2], "L": [3]}


@pytest.mark.parametrize("program", EXPORTS)
def test_the_rows_of_a_force_table_are_told_apart(program):
    text, _, _, third = EXPORTS[program]
    names = row_names(schedule(text), [1, 2, 3, 4])
    assert (names[2], len(set(names))) == (third, 4)


def test_rows_without_labels_go_by_their_lines():
    members = read_members(schedule("b\td\n250\t400\n300\t500"), concrete_beam.PROJECT)
    assert members.names == ["line 2", "line 3"]


def moment_check(limit_state=("R", "M"), own=120):
    """With the load M, β = (240 − M)/20."""
    return check(limit_state, {"R": normal(240, 20)}, {"M": own, "N": 0}, target_beta=3)


@pytest.mark.parametrize(
    ("signs", "status", "beta"),
    [("", "unresolved", 0.5), ("sizes", "fail", 0.5), ("real", "pass", 23.5)],
)
@pytest.mark.parametrize(
    ("applied", "sign"),
    [(moment_check(), 1), (moment_check("R - M"), 1), (moment_check(("R", "-M"), -120), -1)],
)
def test_a_hogging_moment_waits_for_the_users_word(applied, sign, signs, status, beta):
    text = f"name,M\nspan,{110 * sign}\nsupport,{-230 * sign}"
    span, support = rows(schedule(text, applied, signs=signs), applied)
    assert (span["status"], support["status"]) == ("pass", status)
    assert [span["beta"], support["beta"]] == pytest.approx([6.5, beta], abs=1e-3)


@pytest.mark.parametrize(
    ("load", "status"), [("N + M", "unresolved"), ("N + abs(M)", "fail"), ("N - M", "unresolved")]
)
def test_a_sign_is_doubted_where_it_helps_or_turns_the_load_round(load, status):
    applied = moment_check(("R", load))
    assert rows(schedule("name,N,M\nC1,150,-80", applied), applied)[0]["status"] == status


def test_a_negative_mean_of_a_positive_load_is_unresolved_and_not_bad():
    applied = check(("R", "M"), {"R": normal(240, 20), "M": lognormal(120, 12)})
    assert rows(schedule("name,M.mean\nB1,-230", applied), applied)[0]["status"] == "unresolved"


@settings(max_examples=20, deadline=None)
@given(st.lists(st.integers(-300, 300), min_size=1, max_size=8))
def test_exactly_the_negative_moments_are_doubted(moments):
    applied = moment_check()
    text = "name\tM\n" + "".join(f"B{row}\t{moment}\n" for row, moment in enumerate(moments))
    members = read_members(schedule(text, applied), Project(checks=(applied,)))
    assert sorted(members.doubts) == [row for row, moment in enumerate(moments) if moment < 0]
    assert members.inputs["M"].tolist() == list(map(abs, moments))


def test_round_off_has_no_sign():
    applied = moment_check()
    study = schedule("name,M\nA,110\nB,-1.5E-14", applied)
    assert not read_members(study, Project(checks=(applied,))).doubts


@pytest.mark.parametrize(
    ("title", "asked"),
    [
        ("Loads in kip/ft", ["G.mean"]),
        ("Units: kip, feet", ["L", "G.mean"]),
        ("All dimensions in mm", ["L"]),
        (",ft,\n,Span,Load", ["L"]),
        ("Units: kN, m", []),
        ("Beams in block N, level 2", []),
    ],
)
def test_a_unit_in_the_title_is_asked_about_where_it_is_not_the_checks(title, asked):
    study = schedule(f"{title}\nname,L,G.mean\nB1,6,20\nB2,7,20\nB3,8,20")
    assert [each.use for each in place_columns(study, BEAM) if each.question] == asked


def test_a_schedule_that_was_saved_without_a_mapping_keeps_its_results():
    applied = moment_check()
    saved = """
        [[study]]
        kind = "schedule"
        name = "Level 2"
        check = "Test"
        members = ["B1", "B2"]
        lines = [2, 3]
        column = [{ name = "m", cells = [140, 200] }, { name = "storey", cells = [2, 2] }]
    """
    (study,) = loads(dumps(Project(checks=(applied,))) + saved).studies
    found = [(row["name"], row["beta"]) for row in rows(study, applied)]
    assert found == [("B1", pytest.approx(5, abs=1e-3)), ("B2", pytest.approx(2, abs=1e-3))]
