"""Compute the properties that follow from a product's dimensions or its strength class."""

import math
from collections.abc import Callable, Mapping

Properties = Mapping[str, float]

_STEEL_DENSITY = 7850.0  # kg/m³
_GRAVITY = 9.81  # m/s²


def i_shape(h: float, b: float, t_w: float, t_f: float, r: float) -> dict[str, float]:
    """Compute the properties of an I-section with parallel flanges and four root fillets.

    They are in the unit of its dimensions.

    y is the strong axis. I_t is El Darwish and Johnston's, which allows for the fillets.
    """
    web, lever = h - 2 * t_f, h - t_f
    fillet = (1 - math.pi / 4) * r**2
    offset = r * (10 - 3 * math.pi) / (12 - 3 * math.pi)  # of a fillet's centroid from its corner
    own = (1 - 5 * math.pi / 16) * r**4 - fillet * offset**2
    to_y, to_z = web / 2 - offset, t_w / 2 + offset
    area = 2 * b * t_f + web * t_w + 4 * fillet
    strong = (b * h**3 - (b - t_w) * web**3) / 12 + 4 * (own + fillet * to_y**2)
    weak = (2 * t_f * b**3 + web * t_w**3) / 12 + 4 * (own + fillet * to_z**2)
    w, rho = t_w / t_f, r / t_f
    alpha = -0.042 + 0.2204 * w + 0.1355 * rho - 0.0865 * w * rho - 0.0725 * w**2
    circle = ((t_f + r) ** 2 + t_w * (r + t_w / 4)) / (2 * r + t_f)  # inscribed at the junction
    return {
        "A": area,
        "I_y": strong,
        "I_z": weak,
        "W_el_y": 2 * strong / h,
        "W_el_z": 2 * weak / b,
        "W_pl_y": b * t_f * lever + t_w * web**2 / 4 + 4 * fillet * to_y,
        "W_pl_z": t_f * b**2 / 2 + web * t_w**2 / 4 + 4 * fillet * to_z,
        "i_y": math.sqrt(strong / area),
        "i_z": math.sqrt(weak / area),
        "I_t": (2 * b * t_f**3 + web * t_w**3) / 3 + 2 * alpha * circle**4 - 0.42 * t_f**4,
        "I_w": weak * lever**2 / 4,
    }


def _i_section(given: Properties) -> Properties:
    found = i_shape(*(given[key] / 10 for key in ("h", "b", "t_w", "t_f", "r")))  # in cm
    mass = found["A"] * 1e-4 * _STEEL_DENSITY
    return found | {"mass": mass, "weight": mass * _GRAVITY / 1000}


_AISC_SYMBOLS = {
    "A": "A", "I_y": "I_x", "I_z": "I_y", "W_el_y": "S_x", "W_el_z": "S_y", "W_pl_y": "Z_x",
    "W_pl_z": "Z_y", "i_y": "r_x", "i_z": "r_y", "I_t": "J", "I_w": "C_w",
}  # fmt: skip


def _w_shape(given: Properties) -> Properties:
    d, t_f, k = given["d"], given["t_f"], given["k"]
    shape = i_shape(d, given["b_f"], given["t_w"], t_f, k - t_f)
    found = {_AISC_SYMBOLS[key]: value for key, value in shape.items()}
    r_ts = math.sqrt(math.sqrt(found["I_y"] * found["C_w"]) / found["S_x"])  # AISC 360, (F2-7)
    return found | {"h": d - 2 * k, "h_o": d - t_f, "r_ts": r_ts}


def _bar(given: Properties) -> Properties:
    area = math.pi / 4 * given["d"] ** 2
    return {"A": area, "mass": area * 1e-6 * _STEEL_DENSITY}


def _bolt(given: Properties) -> Properties:
    d = given["d"]
    # The mean of the pitch and minor diameters. ISO 898-1 prints the area to three figures.
    stressed = d - 13 * math.sqrt(3) / 24 * given["pitch"]
    return {"A": math.pi / 4 * d**2, "A_s": float(f"{math.pi / 4 * stressed**2:.3g}")}


def _concrete(given: Properties) -> Properties:
    """Derive the strengths (MPa) and E_cm (GPa) by EN 1992-1-1:2004, Table 3.1, up to C50/60."""
    f_cm, f_ctm = given["f_ck"] + 8, 0.3 * given["f_ck"] ** (2 / 3)
    return {"f_cm": f_cm, "f_ctm": f_ctm, "f_ctk_005": 0.7 * f_ctm, "E_cm": 22 * (f_cm / 10) ** 0.3}


def _us_concrete(given: Properties) -> Properties:
    """Derive E_c (ksi), f_r (psi) and β_1 of normal-weight concrete from f_c (psi).

    They follow ACI 318-19, (19.2.2.1.b), (19.2.3.1) and Table 22.2.2.4.3.
    """
    f_c = given["f_c"]
    beta_1 = min(0.85, max(0.65, 0.85 - 0.05 * (f_c - 4000) / 1000))
    return {"E_c": 57 * math.sqrt(f_c), "f_r": 7.5 * math.sqrt(f_c), "beta_1": beta_1}


# By catalogue: what follows from the columns of its table, in the units that it declares.
DERIVED: dict[str, Callable[[Properties], Properties]] = {
    "i-sections": _i_section,
    "w-shapes": _w_shape,
    "bars": _bar,
    "bolts": _bolt,
    "concrete": _concrete,
    "us-concrete": _us_concrete,
}
