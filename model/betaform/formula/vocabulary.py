"""List the units that Betaform knows, and the ways in which engineers spell them.

Nothing else is a unit: a general parser finds some meaning in almost any slip of the pen. Every
size is exact by definition, and the tests compare them with pint's.
"""

import math
from typing import NamedTuple


class Symbol(NamedTuple):
    """A symbol is one unit, as it is shown."""

    size: float  # in SI base units
    powers: tuple[int, int, int, int]  # of length, mass, time and temperature


_G, _POUND, _INCH = 9.80665, 0.45359237, 0.0254  # in m/s², kg and m
_LBF, _FOOT, _DAY = _POUND * _G, 12 * _INCH, 86400.0
_PSI, _YEAR = _LBF / _INCH**2, 365.25 * _DAY

ANGLES = {
    "rad": 1.0, "mrad": 1e-3, "µrad": 1e-6, "deg": math.pi / 180, "arcmin": math.pi / 10800,
    "arcsec": math.pi / 648000, "gon": math.pi / 200, "rev": math.tau,
}  # fmt: skip
# What is counted is a pure number, so that 2e6 cycles can be compared with 2e6.
_COUNTS = (
    "cycle", "count", "event", "time", "repetition", "reversal", "pass", "blow", "wave", "storm",
    "vehicle", "truck", "lorry", "train", "axle", "lane", "person", "piece", "item", "bolt", "stud",
    "pile", "storey", "floor",
)  # fmt: skip
_SIZES_BY_POWERS: dict[tuple[int, int, int, int], dict[str, float]] = {
    (0, 0, 0, 0): {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "µε": 1e-6, "ε": 1.0, "no": 1.0}
    | dict.fromkeys(_COUNTS, 1.0) | ANGLES,
    (1, 0, 0, 0): {
        "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1.0, "km": 1e3, "nanometre": 1e-9,
        "thou": _INCH / 1000, "in": _INCH, "ft": _FOOT, "yd": 3 * _FOOT, "mi": 5280 * _FOOT,
        "nmi": 1852.0, "dam": 10.0, "hm": 100.0,
    },
    (2, 0, 0, 0): {"ha": 1e4, "acre": 43560 * _FOOT**2},
    (3, 0, 0, 0): {
        "mL": 1e-6, "L": 1e-3, "kL": 1.0, "ML": 1e3, "USgal": 231 * _INCH**3, "UKgal": 4.54609e-3,
    },
    (0, 1, 0, 0): {
        "µg": 1e-9, "mg": 1e-6, "gram": 1e-3, "kg": 1.0, "Mg": 1e3, "t": 1e3, "kilotonne": 1e6,
        "oz": _POUND / 16, "lbm": _POUND, "slug": _LBF / _FOOT, "slinch": _LBF / _INCH,
    },
    (0, 0, 1, 0): {
        "µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": _DAY, "week": 7 * _DAY,
        "month": _YEAR / 12, "year": _YEAR, "decade": 10 * _YEAR, "century": 100 * _YEAR,
        "ns": 1e-9,
    },
    (0, 0, 0, 1): {"K": 1.0, "°C": 1.0, "°F": 5 / 9, "°R": 5 / 9},  # differences of temperature
    (0, 0, -1, 0): {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6},
    (1, 0, -1, 0): {"knot": 1852 / 3600},
    (1, 0, -2, 0): {"Gal": 1e-2, "gn": _G},
    (1, 1, -2, 0): {
        "dyn": 1e-5, "µN": 1e-6, "millinewton": 1e-3, "cN": 1e-2,
        "N": 1.0, "daN": 10.0, "hN": 1e2, "kN": 1e3, "MN": 1e6, "GN": 1e9,
        "gf": _G / 1000, "kgf": _G, "tf": 1000 * _G,
        "ozf": _LBF / 16, "lbf": _LBF, "kip": 1000 * _LBF,
        "UStonf": 2000 * _LBF, "UKtonf": 2240 * _LBF,
    },
    (-1, 1, -2, 0): {
        "Pa": 1.0, "daPa": 10.0, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "TPa": 1e12,
        "mbar": 1e2, "bar": 1e5, "kbar": 1e8, "atm": 101325.0, "torr": 101325 / 760,
        "psi": _PSI, "ksi": 1e3 * _PSI, "Msi": 1e6 * _PSI,
        "mmHg": 13.5951 * _G, "inHg": 13595.1 * _G * _INCH,
        "mmH₂O": _G, "cmH₂O": 10 * _G, "mH₂O": 1000 * _G,
        "inH₂O": 1000 * _G * _INCH, "ftH₂O": 1000 * _G * _FOOT,
    },
    (-1, 1, -1, 0): {"cP": 1e-3, "poise": 0.1},
    (2, 0, -1, 0): {"cSt": 1e-6, "St": 1e-4},
    (2, 1, -2, 0): {
        "J": 1.0, "kJ": 1e3, "MJ": 1e6, "GJ": 1e9, "Wh": 3600.0, "kWh": 3.6e6, "MWh": 3.6e9,
        "cal": 4.184, "kcal": 4184.0, "Btu": 1055.056,
    },
    (2, 1, -3, 0): {"W": 1.0, "kW": 1e3, "MW": 1e6, "GW": 1e9, "hp": 550 * _LBF * _FOOT},
}  # fmt: skip
SYMBOLS = {
    symbol: Symbol(size, powers)
    for powers, sizes in _SIZES_BY_POWERS.items()
    for symbol, size in sizes.items()
}
US_CUSTOMARY = frozenset(("in", "ft", "yd", "lbf", "kip", "psi", "ksi"))

# Each standard spelling, and other spellings of it.
_SHORT = {
    "µm": "um", "µs": "us", "µrad": "urad", "µε": "ue µe µstrain ustrain", "L": "l ℓ", "mL": "ml",
    "cm3": "cc", "m2": "sqm", "mm2": "sqmm", "cm2": "sqcm", "m3": "cum cbm", "ft2": "sqft sft sf",
    "in2": "sqin", "ft3": "cuft cft", "in3": "cuin", "yd3": "cuyd", "yd": "yds", "kg": "kgs",
    "gram": "gm", "t": "te", "s": "sec secs", "ms": "msec", "min": "mins", "h": "hr hrs",
    "day": "d", "week": "wk wks", "month": "mo", "year": "a y yr yrs annum", "century": "centuries",
    "deg": "° degs", "gon": "grad", "rad": "rads", "rev": "revs", "rev/min": "rpm", "rev/s": "rps",
    "cycle/s": "cps", "cycle/min": "cpm", "cycle": "cyc",
    "10^3 cycle": "kcycles", "10^6 cycle": "Mcycles", "vehicle": "veh",
    "no": "nos nr pcs ea each",
    "pass": "passes", "lorry": "lorries", "person": "people", "%": "pct",
    "°C": "degC celsius", "°F": "degF fahrenheit", "°R": "degR rankine", "K": "°K degK",
    "km/h": "kmh kmph kph", "mi/h": "mph", "m/s": "mps", "ft/s": "fps", "ft/min": "fpm",
    "in/s": "ips", "knot": "kts", "Gal": "gal", "gn": "gravity", "thou/year": "mpy",
    "mm/year": "mmpy", "ft3/s": "cfs", "ft3/min": "cfm",
    "kgf": "kp", "tf": "Mp tonf tonnef", "kgf/cm2": "ksc",
    "lbf": "lb lbs", "kip": "kips kipf klb klbs klbf", "ksi": "kpsi", "Msi": "msi Mpsi",
    "lbf/in": "pli", "kip/in": "kli", "lbf/ft": "plf", "kip/ft": "klf",
    "lbf/ft2": "psf", "kip/ft2": "ksf", "UStonf/ft2": "tsf",
    "lbf/ft3": "pcf", "kip/ft3": "kcf", "lbf/in3": "pci", "kip/in3": "kci",
    # Capitals that are otherwise left alone, since the case of one letter or of an m can matter.
    "m": "M", "mm": "MM", "N": "n", "MPa": "mpa", "N*mm": "NMM",
}  # fmt: skip
# These may also take a plural s.
_WORDS = {
    "µm": "micron micrometre micrometer", "mm": "millimetre millimeter",
    "cm": "centimetre centimeter", "dm": "decimetre decimeter", "m": "metre meter",
    "km": "kilometre kilometer", "nanometre": "nanometre nanometer", "in": "inch inches",
    "ft": "foot feet", "yd": "yard", "mi": "mile", "cal": "calorie", "ha": "hectare",
    "acre": "acre", "L": "litre liter", "mL": "millilitre milliliter", "mg": "milligram",
    "gram": "gram", "kg": "kilogram", "t": "tonne", "kilotonne": "kilotonne", "oz": "ounce",
    "slug": "slug", "µs": "microsecond", "ms": "millisecond", "s": "second", "min": "minute",
    "h": "hour", "day": "day", "week": "week", "month": "month", "year": "year", "decade": "decade",
    "K": "kelvin", "Hz": "hertz", "kHz": "kilohertz", "knot": "knot", "rad": "radian",
    "mrad": "milliradian", "deg": "degree", "arcmin": "arcminute", "arcsec": "arcsecond",
    "rev": "revolution turn", "%": "percent", "‰": "permille promille", "ε": "strain",
    "µε": "microstrain", "N": "newton", "daN": "decanewton", "kN": "kilonewton", "MN": "meganewton",
    "dyn": "dyne", "kgf": "kilopond", "lbf": "pound", "kip": "kilopound", "Pa": "pascal",
    "hPa": "hectopascal", "kPa": "kilopascal", "MPa": "megapascal", "GPa": "gigapascal",
    "mbar": "millibar", "atm": "atmosphere", "J": "joule", "kJ": "kilojoule", "MJ": "megajoule",
    "W": "watt", "kW": "kilowatt", "MW": "megawatt", "hp": "horsepower", "cP": "centipoise",
    "GN": "giganewton", "Gal": "galileo", "gon": "gradian", "Mg": "megagram",
} | {count: count for count in _COUNTS}  # fmt: skip
SPELLINGS = (
    {spelling: unit for unit, spellings in _SHORT.items() for spelling in spellings.split()}
    | {word: unit for unit, words in _WORDS.items() for word in words.split()}
    | {f"{word}s": unit for unit, words in _WORDS.items() for word in words.split()}
)

# Symbols that may be written with nothing between them: one of the first and one of the second.
_JOINS = (
    ("N daN kN MN GN kgf tf tonf kp Mp kg t", "mm cm m"),
    ("lb lbs lbf klb kip kips", "in ft"),
    ("in ft", "lb lbs lbf kip kips"),
    ("N kN MN Pa kPa MPa", "s"),
    ("m kg", "K"),
    ("MPa", "m"),
)
JOINED = {
    first + second: (first, second)
    for firsts, seconds in _JOINS
    for first in firsts.split()
    for second in seconds.split()
} | {"kft": ("kip", "ft"), "kin": ("kip", "in"), "ftk": ("ft", "kip")}
# These are joined only before a negative power: ms is a millisecond, but ms-2 is m/s².
JOINED_AS_RATE = {
    length + time: (length, time)
    for length in ("µm", "mm", "cm", "m", "km", "in", "ft")
    for time in ("s", "h", "a", "yr")
}

_TON = "a tonne or a US or UK ton", "t (a mass), or tf, UStonf or UKtonf (forces)"
_MIL = "a millimetre or a thousandth of an inch", "mm or thou"
_GALLON = "a US gallon or an imperial gallon", "USgal or UKgal"
# What each may mean, and what to write instead.
TWO_MEANINGS = {
    "ton": _TON, "tons": _TON, "T": _TON, "mil": _MIL, "mils": _MIL,
    "gallon": _GALLON, "gallons": _GALLON,
    "mt": ("a metric tonne or a metre (or a metre-tonne, as a moment)", "t or m (or tf·m)"),
    "kn": ("a kilonewton or a knot", "kN or knot"),
    "kt": ("a knot or a kilotonne", "knot or kilotonne"),
    "k": ("a kip or a kelvin", "kip or K"),
    "g": ("a gram or the acceleration of gravity", "gram, or gn for 9.80665 m/s²"),
    "mPa": ("a megapascal or a millipascal", "MPa, or cP for a viscosity in mPa·s"),
    "pa": ("a pascal or 'per annum'", "Pa or /year"),
    "mN": ("a meganewton, a millinewton or a metre-newton", "MN, millinewton or N·m"),
    "mn": ("a meganewton or a minute", "MN or min"),
    "nm": ("a newton-metre or a nanometre", "N·m or nanometre"),
    "Mm": ("a millimetre or a megametre", "mm or km"),
    "MP": ("a megapascal or a megapond", "MPa or tf"),
    "Grad": ("a degree (in German) or a gon", "deg or gon"),
    "C": ("a degree Celsius or a coulomb", "°C"),
    "F": ("a degree Fahrenheit or a farad", "°F"),
    "'": ("a foot or a minute of arc", "ft or arcmin"),
    '"': ("an inch or a second of arc", "in or arcsec"),
}  # fmt: skip

# Symbols that a reader could take for something else.
GLOSSES = {
    "t": "t is the tonne", "tf": "tf is the metric tonne-force", "ms": "ms is the millisecond",
    "UStonf": "UStonf is 2000 lbf", "UKtonf": "UKtonf is 2240 lbf", "Gal": "Gal is 1 cm/s²",
    "gn": "gn is 9.80665 m/s²", "K": "K is the kelvin",
}  # fmt: skip
# What is measured in the dimension of each unit.
QUANTITIES = {
    "m": "a length", "m2": "an area", "m3": "a volume or a section modulus",
    "m4": "a second moment of area", "m6": "a warping constant",
    "1/m": "a curvature, or a number per length",
    "kg": "a mass", "kg/m": "a mass per length", "kg/m2": "a mass per area, not a stress",
    "kg/m3": "a density", "kg*m": "a mass times a length, not a moment",
    "kg*m2": "a mass moment of inertia", "s": "a time", "Hz": "a frequency or a rate",
    "m/s": "a speed or a rate", "m/s2": "an acceleration", "m2/s": "a diffusion coefficient",
    "m3/s": "a flow", "N": "a force", "N/m": "a force per length", "Pa": "a stress or a pressure",
    "N/m3": "a unit weight or a subgrade modulus", "N*m": "a moment or an energy",
    "N*m2": "a bending stiffness", "Pa*m^0.5": "a stress intensity", "N*s": "an impulse",
    "N*s/m": "a damping coefficient or a mass flow", "Pa*s": "a viscosity", "W": "a power",
    "K": "a temperature difference", "1/K": "a coefficient of expansion",
}  # fmt: skip
