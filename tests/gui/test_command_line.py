import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from pypdf import PdfReader

from betaform import Project, save
from betaform_gui.main import main
from support.build import check, normal, standard_normals

PAIR = {"R": normal(200, 30), "S": normal(80, 40)}  # β = 2.4
PASSES = check(("R", "S"), PAIR, target_beta=2, name="Süd")
FAILS = check(("R", "S"), PAIR, target_beta=3)
UNRESOLVED = check("x1^2 - 6*x1 + 9", standard_normals(1), method="form")


@pytest.fixture
def file_of(tmp_path):
    def write(*checks):
        save(Project(checks=checks), tmp_path / "a b.betaform")
        return str(tmp_path / "a b.betaform")

    return write


@pytest.mark.parametrize(
    ("checks", "status"), [([PASSES], 0), ([PASSES, FAILS], 1), ([FAILS, UNRESOLVED], 3), ([], 2)]
)
def test_exit_status(file_of, checks, status):
    assert main(["check", file_of(*checks)]) == status


def test_json_is_strict_and_has_the_promised_keys(file_of, capsys):
    certain = check("exp(x1)", standard_normals(1))
    main(["check", file_of(PASSES, certain), "--json"])
    first, second = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["checks"]
    assert (first["name"], first["status"], first["method"], first["warnings"]) == (
        "Süd",
        "pass",
        "integration",
        [],
    )
    assert (first["beta"], first["form"]["beta"]) == pytest.approx((2.4, 2.4), abs=1e-4)
    assert first["form"]["design_points"] == 1
    assert first["safety_factors"] == {"central": 2.5, "characteristic": 2.5}
    expected = {"mean": 200, "std": 30, "characteristic": 200, "design_value": 156.8, "alpha": 0.6}
    assert {key: first["variables"]["R"][key] for key in expected} == pytest.approx(expected)
    assert first["variables"]["R"]["native"] == {"location": 200, "scale": 30}
    assert (second["beta"], second["pf"]) == (None, 0)


def test_bad_input_goes_to_standard_error_with_its_place(file_of, capsys):
    path = file_of(PASSES, check(("R", "Ss"), PAIR, name="Tie"))
    assert main(["check", path, "--json"]) == 2
    out, error = capsys.readouterr()
    assert not out
    assert error.startswith(
        f"{path}, check 'Tie', load, character 1: Unknown name 'Ss'. Did you mean 'S'?"
    )


def test_the_report_holds_users_text_as_text(file_of, tmp_path):
    name = '#read("x") $a$ *b* 梁'
    out = tmp_path / "out.pdf"
    assert main(["report", file_of(replace(FAILS, name=name), PASSES), "-o", str(out)]) == 1
    pages = [page.extract_text() for page in PdfReader(out).pages]
    assert all(words in pages[0] for words in (name[:-2], "FAIL", "Süd", f"1 of {len(pages)}"))
    assert "seed 1" in pages[1]


def test_no_report_is_written_for_a_faulty_check(file_of, tmp_path):
    out = tmp_path / "out.pdf"
    assert main(["report", file_of(check(("R", "T"), PAIR)), "-o", str(out)]) == 2
    assert not out.exists()


def test_a_missing_file(tmp_path, capsys):
    assert main(["check", str(tmp_path / "none.betaform")]) == 2
    assert "no such file" in capsys.readouterr().err


def test_it_needs_no_display_no_qt_and_no_unicode_console(file_of):
    code = (
        "import sys; from betaform_gui.main import main; status = main(sys.argv[1:]); "
        "sys.exit(9 if {'PySide6', 'scipy.stats', 'scipy.optimize'} & {*sys.modules} else status)"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "DISPLAY": ""}
    command = [sys.executable, "-c", code, "check", file_of(PASSES)]
    run = subprocess.run(command, capture_output=True, env=environment, check=False)
    assert run.returncode == 0
    assert run.stdout.decode().startswith("Süd: PASS  β = 2.40 ≥ 2.00")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe otherwise")
def test_a_reader_that_stops_early_is_no_error(file_of):
    code = "import sys; from betaform_gui.main import main; sys.exit(main())"
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-c", code, "check", file_of(PASSES)]
    run = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, b"")
