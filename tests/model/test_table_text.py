"""Text tables as people save and paste them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform.data.reading import read_pasted, read_table
from betaform.errors import InputError

HEADER, ROWS = "mark,span,load\n", "A1,6.5,1200\nA2,7,950\nA3,8.25,1400\n"
CLEAN = HEADER + ROWS
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read_content(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end) for end in ("\r", "\r\n", "\n\n", ",\n", "\n,,\n")),
        *(CLEAN.replace(",", mark) for mark in ("\t", ";", "|", " , ", "   ")),
        CLEAN.upper(),
        SEMICOLONS,
        SEMICOLONS.replace("1200", "1.200").replace("1400", "1\u00a0400,0"),
        CLEAN.replace("1200", '"1,200"').replace("6.5", "６．５"),
        "sep=;\n" + SEMICOLONS,
        f"```csv\n{CLEAN}```",
        "# Exported: 2020-01-02\nFloor 3, east wing\n\n" + CLEAN,
        "Floor beams,,\nProject,1234,\nDate:,2020-01-02,\n" + CLEAN,
        HEADER + "---,---:,---:\n" + ROWS,
        "Member,Values,\n" + CLEAN,
        "mark,Values,\n,span,load\n" + ROWS,
        HEADER + ",m,kN\n" + ROWS,
        HEADER + "[-],[m],[kN/m²]\n" + ROWS,
        'mark,span (m),"load, kN"\n' + ROWS,
        CLEAN + "Total,21.75,3550\n",
        CLEAN + ",21.75,3550\n",
        CLEAN + "\nn,3,3\nMean,7.25,1183\nSD,0.9,225\n\nNote: checked in May, 2020\n",
        CLEAN + "All loads are unfactored\n",
        CLEAN.replace("A3", "Subtotal,13.5,2150\n" + HEADER + "A3"),
    ],
)
def test_same_as_the_clean_file(read, content):
    table = read(content)
    assert len(table.columns) == 3
    assert table.column("Mark ").texts == ("A1", "A2", "A3")
    assert table.column("span").numbers.tolist() == [6.5, 7, 8.25]
    assert table.column("load").numbers.tolist() == [1200, 950, 1400]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Träger Süd", "cp1252"), ("Балка", "cp1251"), ("大梁その一", "cp932"), ("钢梁", "gbk")],
)
def test_code_pages_are_read_rightly_or_refused(read, name, encoding):
    content = CLEAN.replace("A2", name).encode(encoding)
    assert read(content, encoding=encoding).column("mark").texts[1] == name
    try:
        outcome = read(content).column("mark").texts[1]
    except InputError as error:
        outcome = (encoding, error.problems[0].field, error.problems[0].line)
    assert outcome in (name, ("gbk", "encoding", 3))


def test_lines_skipped_rows_and_units(read):
    table = read("Cubes\n\nid,f,cov\n,MPa,%\nC1,30,7\n\nC2,31,8%\nMean,30.5,\n")
    assert table.lines == (5, 7)
    assert dict(table.skipped) == {
        1: "title", 2: "blank", 4: "units row", 6: "blank", 8: "summary row",
    }  # fmt: skip
    assert table.column("f").unit == "MPa"
    assert table.column("cov").numbers.tolist() == [0.07, 0.08]


@pytest.mark.parametrize("cell", ["n/a", "NaN", "inf", "#DIV/0!", "about 7", "1.5.2020", "10²"])
@pytest.mark.parametrize("form", ["id,f\nC1,{}\nC2,31\nC3,32\n", "f\n{}\n31\n32\n"])
def test_a_spoilt_first_value_is_a_fault_and_no_header(read, cell, form):
    column = read(form.format(cell)).column("f")
    assert list(column.faults) == [0]
    np.testing.assert_equal(column.numbers, [math.nan, 31, 32])


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (CLEAN.replace("A2,7", "A2,7,5"), 1),
        (CLEAN.replace("A2,7", "A2"), 1),
        (CLEAN + "\nCharacteristic,5,800\n", 3),
        (CLEAN + "Mean of 3,7.25,1183\n", 3),
        (CLEAN + ",7.25,1183\n", 3),
        ("span\n3\n4\n5\nMean\n4\n", 3),
        ("span\nbroken\n4\n5\n", 0),
        ("span\n3\n4\n5\n4\n3\n19\n", 5),
    ],
)
def test_shifted_rows_and_doubtful_summaries_are_faults(read, content, row):
    assert list(read(content).column("span").faults) == [row]


def test_an_ambiguous_number_is_refused_until_the_mark_is_given(read):
    content = "id;f\nC1;987\nC2;1,234\n"
    with pytest.raises(InputError, match=r"line 3, decimal_mark: '1,234' may be 1\.234 or 1234"):
        read(content)
    assert read(content, decimal_mark=",").column("f").numbers[1] == 1.234
    assert read(content, decimal_mark=".").column("f").numbers[1] == 1234
    assert read("f\n1.5\n1.234\n", decimal_mark=",").column("f").numbers[1] == 1.234
    assert read("id,f\nC1,1.234\n").column("f").numbers[0] == 1.234


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        (CLEAN + "\nmark,width,depth\nB1,2,3\n", "line 6: A second table"),
        (CLEAN.replace("A2", '"A2'), "line 3: A quotation mark"),
        ("id,f\nC1,1,5\nC2,2,5\n", "3 cells"),
        ("no,MPa\n1,30\n2,31\n", "one number, or several"),
        ("1,5\n2,5\n", "one number, or several"),
        ("a b\n630 700\n500 800\n", "one number, or several"),
        (b"PK\x03\x04 cut short", "damaged"),
        pytest.param("f\n" + "1\n" * 1_000_001, "limit of 1,000,000", id="huge"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_choosing_a_column(read):
    table = read("E,e,f (7 d),f (28 d),span\n1,2,3,4,5\n")
    assert [table.column(name).numbers[0] for name in ("e", "E", "F (28 d)")] == [2, 1, 4]
    with pytest.raises(InputError, match="Did you mean 'span'"):
        table.column("spam")


@pytest.mark.parametrize("top", ["# id,f\n1", "Operator,Bob\nProject,1234\nid,f\nC1"])
def test_headers_that_are_easily_missed(read, top):
    assert read(f"{top},30.5\n{top.split()[-1]},31\n").column("f").numbers.tolist() == [30.5, 31]


def test_numbers_as_names(read):
    assert read("cube,7,28\nC1,20,30\nC2,21,32\n").column("28").numbers.tolist() == [30, 32]


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2\n3.25", "1,5\r\n2\r\n3,25\r\n", "f\n1,5\n2,0\n3,25", "f, MPa\n1,5\n2\n3,25",
        "1.5\t2\t3.25", "1.5, 2, 3.25", "1,5 2 3,25", "f\t1,5\t2\t3,25", "A\t1,5\nB\t2\nC\t3,25",
    ],
)  # fmt: skip
def test_pasted(text):
    assert read_pasted(text).columns[-1].numbers.tolist() == [1.5, 2, 3.25]


def test_pasted_words_between_spaces_are_split_only_as_the_user_says():
    text = "Mark L\nB1 6\nB2 7.5\n"
    with pytest.raises(InputError, match="'B1 6' may be one cell"):
        read_pasted(text)
    assert read_pasted(text, separator="spaces").column("L").numbers.tolist() == [6, 7.5]
    assert read_pasted(text, separator="none").columns[0].texts[-2:] == ("B1 6", "B2 7.5")


@settings(max_examples=300, deadline=None)
@given(st.text('0123,.;\t\n "aN-%#(:)', max_size=30))
def test_any_text_is_read_or_refused(text):
    try:
        table = read_pasted(text)
    except InputError:
        return
    assert all(len(c.texts) == len(c.numbers) == len(table.lines) for c in table.columns)
