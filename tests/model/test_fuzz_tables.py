"""Random text tables. BETAFORM_FUZZ_EXAMPLES sets how many of each kind."""

import csv
import io
import math
import os
from decimal import Decimal

import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from betaform.data.preview import preview_table
from betaform.data.reading import read_pasted, read_table
from betaform.errors import InputError

fuzz = settings(max_examples=int(os.environ.get("BETAFORM_FUZZ_EXAMPLES", 100)))

CELLS = [
    "", "", "", "1", "2", "30", "1.5", "2,5", "1,234", "1.234", "1 234", "7%", "1e308", "-", "---",
    "A1", "B2", "id", "f (MPa)", "cov %", "%", "[m]", "kN", "Total", "Mean", "Mean of 3", "n", "SD",
    "# ", "# a", "#", "//", "Note: a", "a b c", "Date:", "n/a", "1.5.2020", '"', '""', '"a\nb"',
    "'=", "sep=", "１２", "²", "Süd", "Балка", "钢梁", "\x00", "\x0c", "\x1f", "\u00a0", "\u2028",
]  # fmt: skip
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1251", "gbk"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.csv"


def jumble(random):
    cells = random.sample(CELLS, random.randint(2, 12)) + ["4", "5.5"] * random.randrange(4)
    width, separator = random.randint(1, 4), random.choice(",;\t| ")
    widths = random.choices([width] * 8 + [0, 1, width + 1], k=random.randint(1, 10))
    return "\n".join(separator.join(random.choices(cells, k=count)) for count in widths)


def require_sound(read, source, mark):
    try:
        table = read(source, decimal_mark=mark)
    except InputError as error:
        causes = [problem.cause for problem in error.problems]
    else:
        causes = table.columns
        assert set(table.lines).isdisjoint(dict(table.skipped))
        assert len(list(preview_table(table).rows)) == len(table.lines) + len(table.skipped)
        for column in table.columns:
            assert len(column.texts) == len(table.lines)
            for row, (text, number) in enumerate(zip(column.texts, column.numbers, strict=True)):
                # Each cell is just one of these: blank, a fault or a number.
                assert (not text) + (row in column.faults) + math.isfinite(number) == 1
    assert causes


@fuzz
@given(st.randoms(use_true_random=True), st.sampled_from([None, ".", ","]))
def test_a_jumble_of_cells_is_read_or_refused(path, random, mark):
    note(repr(text := jumble(random)))
    require_sound(read_pasted, text, mark)
    content = bytearray(text.encode(random.choice(ENCODINGS), "replace"))
    for _ in range(random.randrange(3)):
        content.insert(random.randint(0, len(content)), random.randrange(256))
    path.write_bytes(content)
    require_sound(read_table, path, mark)


def tidy_table(random):
    """Its text in some local style, its decimal mark, and the numbers under each heading."""
    mark, group = random.choice([(".", ""), (",", ""), (".", ","), (",", "."), (",", "\u00a0")])
    height, columns = random.randint(1, 8), {}
    for name in random.sample(["span", "load", "f_y", "width"], random.randint(1, 3)):
        size, decimals, least = 10 ** random.randint(1, 7), random.randrange(5), random.randrange(2)
        digits = [random.randint(-size * least, size) for _ in range(height)]
        columns[name] = [Decimal(each).scaleb(-decimals) for each in digits]
    style = {ord("."): mark, ord(","): group}
    rows = [
        [name + random.choice(["", " (kN)", " [mm]"]) for name in columns],
        *([f"{x:,f}".translate(style) for x in row] for row in zip(*columns.values(), strict=True)),
    ]
    if random.randrange(2):
        rows = [[f"B{number}" if number else "mark", *row] for number, row in enumerate(rows)]
    text = io.StringIO()
    # Between commas, 1.234 is taken to have a decimal point.
    separator = random.choice(";\t|" if group == "." else ",;\t|")
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue(), mark, columns


@fuzz
@given(st.randoms(use_true_random=True), st.booleans())
def test_a_tidy_table_never_gives_a_wrong_number(random, tell_mark):
    text, mark, columns = tidy_table(random)
    note(repr(text))
    try:
        table = read_pasted(text, decimal_mark=mark if tell_mark else None)
    except InputError:
        return
    for name, expected in columns.items():
        column = table.column(name)
        for row, (found, value) in enumerate(zip(column.numbers, expected, strict=True)):
            assert row in column.faults or found == float(value)


@pytest.mark.parametrize("cell", ["1\x00\x005", "1.\x1a5", "1\x1f5"])
def test_a_control_character_neither_joins_nor_parts_digits(cell):
    assert list(read_pasted(f"f\n3\n{cell}\n4\n6").column("f").faults) == [1]


def test_a_form_feed_is_no_new_line():
    assert read_pasted("a b\n1 2\x0c\n3 4\n").lines == (2, 3)


def test_numbers_whose_sum_overflows():
    assert len(read_pasted("1e308\n4\n5.5\n1e308\n2\n1e308").lines) == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('a;b\n1;2\n3;"1"5', "line 3: A quotation mark stands within a number"),
        ("a;b\n1;2\n3;" + "x" * 200_000, "line 3: A cell has more than the limit"),
        ("a;" * 9000 + "\n1;2" * 6000, "limit of 50,000,000 cells"),
        ("f" + "\n" * 4_000_000 + "1", "limit of 1,000,000 rows"),
    ],
    ids=["quote", "cell", "header", "blank lines"],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_pasted(text)


@pytest.mark.parametrize("filler", [" ", "_", "a,", "（"])
def test_a_very_long_heading_keeps_its_unit(filler):
    long = f"x{filler * 30_000} x"
    assert read_pasted(f"a;b\n{long};{long} y %\n1;30").columns[1].numbers.tolist() == [0.3]
