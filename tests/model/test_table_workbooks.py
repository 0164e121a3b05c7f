"""Reading workbooks, and writing tables."""

import datetime
import math
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform.data.reading import read_table, sheets_of
from betaform.data.writing import write_table
from betaform.errors import InputError


def test_cells_that_are_not_what_they_seem(tmp_path):
    path = tmp_path / "tests.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write("A1", "Cube tests")
        sheet = book.add_worksheet("Results")
        sheet.write("B2", "Series 4")
        sheet.write_row("B4", ["id", "f", "cov (%)"])
        sheet.write_column("B5", [f"C{number}" for number in range(1, 7)])
        sheet.write_datetime("C5", datetime.date(2020, 5, 1), book.add_format({"num_format": 14}))
        sheet.write_formula("C6", "=1/0", None, "#DIV/0!")
        sheet.write_formula("C7", "=30+1")
        sheet.write_formula("C8", "=30+2", None, 32)
        sheet.write_column("C9", [1.234, "33,5"])
        sheet.write("D5", 0.07, book.add_format({"num_format": "0.0%"}))
        sheet.write("D6", 8)
    table = read_table(path)
    assert (table.sheet, table.lines) == ("Results", (5, 6, 7, 8, 9, 10))
    column = table.column("f")
    for row, cause in enumerate(("a date", "#DIV/0!", "no stored value")):
        assert cause in column.faults[row]
    assert column.numbers[3:].tolist() == [32, 1.234, 33.5]
    assert table.column("cov").numbers[:2].tolist() == [0.07, 0.08]


def test_several_sheets_need_a_choice(tmp_path):
    path = tmp_path / "tests.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for name, value in (("May", 30), ("June", 40)):
            book.add_worksheet(name).write_column("A1", ["f", value])
    with pytest.raises(InputError, match="sheet: Several worksheets hold data: 'May' and 'June'"):
        read_table(path)
    assert sheets_of(path) == ("May", "June")
    assert read_table(path, sheet="june").column("f").numbers.tolist() == [40]


def test_open_document(tmp_path):
    cells = [
        'office:value-type="string"><text:p>cov (%)</text:p>',
        'office:value-type="percentage" office:value="0.07">',
        'office:value-type="float" office:value="8">',
        'table:formula="of:=1+1">',
    ]
    rows = "".join(
        f"<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row>"
        for cell in cells
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "tests.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Tests">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    column = read_table(tmp_path / "tests.ods").column("cov")
    assert column.numbers[:2].tolist() == [0.07, 0.08]
    assert "no stored value" in column.faults[2]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_text_stays_text(tmp_path, suffix):
    path = (tmp_path / "out").with_suffix(suffix)
    write_table(path, ["name", "β"], [["=A1", -3.125], ["Süd", None], ["B3", math.nan]], ",")
    table = read_table(path)
    assert table.column("name").texts == ("=A1", "Süd", "B3")
    assert (table.column("β").numbers[0], table.column("β").faults) == (-3.125, {})
    if suffix == ".csv":
        assert path.read_text("utf-8-sig").splitlines()[1] == "'=A1;-3,1250"
    else:
        with zipfile.ZipFile(path) as archive:
            assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


@settings(max_examples=60, deadline=None)
@given(st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=8), st.sampled_from(".,"))
def test_numbers_come_back_exactly(tmp_path_factory, values, mark):
    path = tmp_path_factory.getbasetemp() / "exact.csv"
    write_table(path, ["name", "x"], [[f"B{i}", x] for i, x in enumerate(values)], mark)
    assert read_table(path).column("x").numbers.tolist() == values
