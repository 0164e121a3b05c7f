import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaform.number_text import (
    exact,
    exact_percent,
    fixed,
    probability,
    read_number,
    round_toward,
    rounded,
)
from betaform.plots.ticks import ticks


@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.15", 0.15),
        ("0,15", 0.15),
        ("15%", 0.15),
        (" 7 % ", 0.07),
        ("1.5e-1", 0.15),
        ("1,234e3", 1234),
        ("−3", -3),
        (".5", 0.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234", 1234),
        ("1,234,567", 1234567),
    ],
)
def test_plain_spellings_read_alike_in_every_locale(text, value, mark):
    reading = read_number(text, mark)
    assert (reading.value, reading.ambiguous) == (value, False)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [("1,234", ".", 1234), ("1,234", ",", 1.234), ("1.234", ".", 1.234), ("1.234", ",", 1234)],
)
def test_an_ambiguous_number_follows_the_locale_and_says_so(text, mark, value):
    reading = read_number(text, mark)
    assert (reading.value, reading.ambiguous) == (value, True)


@pytest.mark.parametrize(
    "text", ["", "-", ".", "1,2,3", "1.2.3", "1 2", "nan", "inf", "1e999", "5 kN"]
)
def test_what_is_not_a_number(text):
    assert read_number(text) is None


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_a_field_shows_reads_back_exactly(value):
    assert read_number(exact(value)).value == value
    assert read_number(exact_percent(value)).value == value
    assert read_number(exact(value).replace(".", ","), ",").value == value


@given(st.text("0123456789.,'eE+-−% ", max_size=12))
def test_reading_gives_a_finite_number_or_none(text):
    reading = read_number(text)
    assert reading is None or abs(reading.value) < float("inf")


def test_sensible_digits():
    assert [rounded(v) for v in (355.676, 621677.2, 2.1e11, -0.00608, 0.0, 9999.7)] == [
        "355.7", "621677", "2.1e11", "−0.00608", "0", "10000",
    ]  # fmt: skip
    assert rounded(1.0004, zeros=True) == "1.000"
    assert fixed(-0.001) == "0.00"
    assert [probability(p) for p in (1.522e-5, 0.25, 0.99999, 0)] == [
        "1.52e-5",
        "0.25",
        "> 0.999",
        "0",
    ]


def test_rounding_goes_the_way_that_is_asked():
    assert round_toward(580.61, +1) == 580.7
    assert round_toward(580.69, -1) == 580.6
    assert round_toward(-1.23456, +1) == -1.234


def test_axis_ticks_are_round_and_inside():
    assert [label for _, label in ticks((-0.3, 0.45), False, 5)] == ["−0.2", "0", "0.2", "0.4"]
    assert ticks((-6.2, -3.9), True, 4) == [(-6, "1e-6"), (-5, "1e-5"), (-4, "1e-4")]
