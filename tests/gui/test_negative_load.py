from support.sheet_window import click, enter, message, offers, shown, take_offer
from support.sheets import material, permanent, sheet, variable
from support.window import press

FIRST = ("modes", 0)


def test_a_negative_load_asks_and_either_answer_is_kept_and_undone(window, qtbot):
    inputs = material("R", 100), permanent("G", 40), variable("Q", 50)
    window.document.add(sheet(("R", "-(G + Q)"), *inputs))
    click(window, "modes", "new")
    qtbot.waitUntil(lambda: offers(window) == ["Check its size", "It is harmless"])
    assert "−129 kN" in message(window)
    take_offer(window, "It is harmless")
    assert shown(window, FIRST, "negative_is_harmless") == "is harmless"
    enter(window, FIRST, "negative_is_harmless", "ask")
    assert window.document.check.modes[0].negative_is_harmless is False
    qtbot.waitUntil(lambda: bool(offers(window)))
    press("Alt+Return")
    qtbot.waitUntil(lambda: "1.29" in shown(window, FIRST, "utilisation"))
    press("Ctrl+Z")
    assert window.document.check.modes[0].load == "-(G + Q)"
