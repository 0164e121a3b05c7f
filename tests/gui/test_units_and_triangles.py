"""Units, pasted formulas and the triangular distribution, as they are typed in the window."""

from dataclasses import replace

from PySide6.QtCore import Qt

from support.sheet_window import (
    cell,
    click,
    enter,
    type_into,
)
from support.window import press


def test_a_typed_unit_says_how_it_was_read(window):
    window.document.edit_item("convert", replace(window.document.check, units="convert"))
    enter(window, "R", "unit", "kNm2")
    assert "kN·m², a bending stiffness" in cell(window, "R", "unit").data(Qt.ToolTipRole)
    click(window, "R", "std")
    assert "kN·m², a bending stiffness" in window.check_editor.parts["inputs"].density.echo.text()
    enter(window, "R", "unit", "mt")
    assert "may mean a metric tonne or" in cell(window, "R", "unit").data(Qt.ToolTipRole)


def test_a_triangle_is_typed_beside_a_pasted_formula(window, settle):
    type_into(window, "modes", "load", "=POWER(11,1)+0*S")
    enter(window, "R", "distribution", "tri")
    enter(window, "R", "form", "param")
    for key, text in (("lower", "10"), ("mode", "16"), ("upper", "20")):
        type_into(window, "R", key, text)
    assert "β = 2.13" in settle(window)  # Pf = 1²/(10·6)
    press("Ctrl+Z")
    assert window.document.check.variables[0].upper != 20
