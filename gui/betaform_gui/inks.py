"""Name colours and dashes by their meaning, for the window and for print."""

# (light, dark)
_COLOURS = {
    "window": ("#f3f4f6", "#23272e"),
    "base": ("#ffffff", "#191c21"),
    "button": ("#fbfbfc", "#30353e"),
    "text": ("#1c2430", "#e4e7ec"),
    "muted": ("#667080", "#98a2b3"),
    "faint": ("#d5d9e0", "#3d434e"),
    "selection": ("#d6e6fb", "#27456e"),
    "resistance": ("#1565c0", "#64aaf7"),
    "load": ("#c25e00", "#f5a34b"),
    "fail": ("#c62828", "#f97872"),
    "pass": ("#14753f", "#52c788"),
    "doubt": ("#946200", "#e8b93e"),
}
_CURVES = (
    ("#1565c0", "#64aaf7"),
    ("#c25e00", "#f5a34b"),
    ("#7440b8", "#b892f5"),
    ("#00808a", "#3ecbd6"),
    ("#b8307a", "#f487bf"),
    ("#6b7500", "#bcc74a"),
)
DASHES = {"dash": [5.0, 3.0], "dot": [1.5, 2.5], "dashdot": [6.0, 2.5, 1.5, 2.5]}


def rgb(ink: str | int, dark: bool = False) -> str:
    return (_CURVES[ink % len(_CURVES)] if isinstance(ink, int) else _COLOURS[ink])[dark]
