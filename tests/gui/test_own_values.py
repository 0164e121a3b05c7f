"""A code's verdict says when the code's values are the user's own."""

from dataclasses import replace

import pytest
from pypdf import PdfReader

from betaform import Project
from betaform_gui.main import main
from support.sheets import fixed, sheet, variable


@pytest.mark.parametrize(("factor", "is_own"), [(1.5, False), (1.2, True)])
def test_the_code_verdict_says_when_its_values_are_the_users(
    window, settle, tmp_path, capsys, factor, is_own
):
    check = sheet(("R", "Q"), fixed("R", 4.5, "kN"), variable("Q", 1))
    window.document.open(Project(checks=(replace(check, code_values=(("gamma_Q", factor),)),)))
    settle(window)
    assert window.check_results.verdict.code.title == ("Code (own values)" if is_own else "Code")
    window.document.save(path := tmp_path / "a.betaform")
    main(["check", str(path)])
    main(["report", str(path), "-o", str(tmp_path / "a.pdf")])
    report = " ".join(page.extract_text() for page in PdfReader(tmp_path / "a.pdf").pages)
    assert ("code (own values) MET" in capsys.readouterr().out) == is_own
    assert ("= 1.2 (recommended 1.5)" in " ".join(report.split())) == is_own
    assert ("Code (own values) MET" in " ".join(report.split())) == is_own
