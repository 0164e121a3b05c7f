"""Workbooks with random damage. BETAFORM_FUZZ_EXAMPLES sets how many of each kind."""

import datetime
import io
import os
import re
import struct
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform.data.reading import read_table, sheets_of
from betaform.errors import InputError

fuzz = settings(max_examples=int(os.environ.get("BETAFORM_FUZZ_EXAMPLES", 100)))

SHEET = "xl/worksheets/sheet1.xml"


def xlsx_parts():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2020, 1, 2)})
        sheet = book.add_worksheet("Tests")
        sheet.write_column("A1", ["f", 30.5, 31])
        sheet.write("B1", "cov (%)")
        sheet.write("B2", 0.07, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
        sheet.write("C2", 44000, book.add_format({"num_format": 14}))
        sheet.write("C3", 1.5, book.add_format({"num_format": "[h]:mm"}))
        book.add_worksheet("Cover").write("A1", "Cubes")
    with zipfile.ZipFile(content) as archive:
        names = [name for name in archive.namelist() if not re.search("theme|docProps", name)]
        return {name: archive.read(name).decode() for name in names}


def ods_parts():
    cells = [
        'office:value-type="string"><text:p>f<text:s text:c="1"/></text:p>',
        'office:value-type="float" office:value="30.5" table:number-columns-repeated="1">',
        'office:value-type="float" office:value="31">',
        'office:value-type="percentage" office:value="0.07" table:number-columns-repeated="1">',
        'office:value-type="date" office:date-value="2020-01-02">',
        'office:value-type="time" office:time-value="PT1H30M">',
        'table:formula="of:=1+1" table:number-columns-repeated="1">',
    ]
    rows = "".join(
        f'<table:table-row table:number-rows-repeated="1"><table:table-cell {cell}'
        "</table:table-cell></table:table-row>"
        for cell in cells
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f'<?xml version="1.0" encoding="UTF-8"?><office:document-content {spaces}>'
        f'<office:body><office:spreadsheet><table:table table:name="Tests">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
    }


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def record(kind, form="", *values):
    return struct.pack(f"<HH{form}", kind, struct.calcsize(f"<{form}"), *values)


def xls(extra=b"", height=3):
    """The least that Excel 97's format needs: a compound file with one stream of records."""

    def book(start):
        return (
            record(0x809, "HH12x", 0x600, 5)
            + record(0xE0, "20x")
            + record(0x85, "IHBB5s", start, 0, 5, 0, b"Tests")
            + record(0xFC, "IIHBc", 1, 1, 1, 0, b"f")
            + record(0x0A)
        )

    stream = (
        book(len(book(0)))
        + record(0x809, "HH12x", 0x600, 16)
        + record(0x200, "IIHH2x", 0, height, 0, 1)
        + record(0xFD, "HHHI", 0, 0, 0, 0)
        + record(0x203, "HHHd", 1, 0, 0, 30.5)
        + record(0x27E, "HHHI", 2, 0, 0, 31 << 2 | 2)
        + extra
        + record(0x0A)
    )

    def entry(name, kind, child, start, size):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size)
        return struct.pack("<64sHBBiii36xiQ", *fields)

    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = [head.ljust(512, b"\xff"), chains.ljust(512, b"\xff"), folder.ljust(512, b"\0")]
    return b"".join(sectors) + stream.ljust(4096, b"\0")


PARTS = {"xlsx": xlsx_parts(), "ods": ods_parts()}
FILES = {"xls": xls(), **{kind: zipped(parts) for kind, parts in PARTS.items()}}
VALUES = [
    "", "0", "-1", "1.5", "99", "1048576", "4294967295", "9" * 30, "1e308", "-1e308", "NaN", "inf",
    "A0", "a2", "A", "$A$2", "XFD1048576", "A1:XFD1048576", "B2:A1", "ZZZZZZZZ1", "A999999999",
    "e", "s", "b", "d", "str", "é", "&#0;", "<", "0000-00-00", "utf-16", "shift_jis", "/",
]  # fmt: skip


def with_spoilt_markup(random, kind):
    parts = dict(PARTS[kind])
    for _ in range(random.randint(1, 3)):
        name = random.choice([*parts, *[SHEET if kind == "xlsx" else "content.xml"] * 6])
        values = r'(?<==")(?!http|urn)[^"]*|(?<=>)[^<]+'
        pattern = random.choice([values] * 5 + [r"<[^>]*>", r' [\w:-]+="[^"]*"', r"<[^>]*>[^\0]*"])
        if found := list(re.finditer(pattern, parts[name])):
            start, end = random.choice(found).span()
            new = random.choice(VALUES) if pattern == values else ""
            parts[name] = parts[name][:start] + new + parts[name][end:]
    return zipped(parts)


def with_spoilt_bytes(random, kind):
    content = bytearray(FILES[kind])
    # Padding is left alone, since nothing reads it.
    used = [at for at in range(4, len(content)) if len(set(content[at - 4 : at + 4])) > 1]
    for at in random.sample(used, random.randint(1, 4)):
        content[at] = random.choice([0, 1, 2, 0x7F, 0xFF, random.randrange(256)])
    return bytes(content[: random.choice(used)] if random.random() < 0.05 else content)


def contents(table):
    return [(column.name, column.texts, column.numbers.tobytes()) for column in table.columns]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks") / "book"


@pytest.mark.parametrize("kind", FILES)
def test_the_undamaged_files_are_read(path, kind):
    path.write_bytes(FILES[kind])
    assert read_table(path).column("f").numbers[:2].tolist() == [30.5, 31]


@pytest.mark.parametrize(
    ("spoilt", "kind"),
    [*((with_spoilt_markup, kind) for kind in PARTS), *((with_spoilt_bytes, k) for k in FILES)],
)
@fuzz
@given(random=st.randoms(use_true_random=True))
def test_a_damaged_workbook_is_read_or_refused(path, spoilt, kind, random):
    path.write_bytes(spoilt(random, kind))
    sheets = sheets_of(path)
    try:
        table = read_table(path)
    except InputError as error:
        sound = [problem.file == str(path) for problem in error.problems]
    else:
        sound = [len(column.numbers) == len(table.lines) for column in table.columns]
        assert table.sheets == sheets
        if spoilt is with_spoilt_bytes and kind != "xls":  # an archive has checksums
            path.write_bytes(FILES[kind])
            assert contents(table) == contents(read_table(path))
    assert all(sound)


def edited(kind, old, new):
    name = SHEET if kind == "xlsx" else "content.xml"
    assert old in PARTS[kind][name]
    return zipped({**PARTS[kind], name: PARTS[kind][name].replace(old, new)})


def with_zip_field(offset, value):
    """Sets a byte in each entry of the archive's directory."""
    return re.sub(rb"(?s)(PK\x01\x02.{%d})." % (offset - 4), rb"\g<1>%c" % value, FILES["xlsx"])


REFUSED = {
    "zip version": (with_zip_field(6, 127), "damaged"),
    "zip password": (with_zip_field(8, 1), "password"),
    "zip method": (with_zip_field(10, 12), "damaged"),
    "encoding": (edited("xlsx", "UTF-8", "none"), "damaged"),
    "row number": (edited("xlsx", '<row r="2"', '<row r="a2"'), "damaged"),
    "time": (edited("xlsx", "<v>1.5<", "<v>1e12<"), "too large"),
    "far cell": (edited("xlsx", 'r="C3"', 'r="A2000000"'), "damaged|limit"),
    "lost styles": (b"xl/stylez".join(FILES["xlsx"].rsplit(b"xl/styles", 1)), "damaged"),
    "repeats": (
        edited(
            "ods",
            '1+1" table:number-columns-repeated="1',
            '1+1" table:number-columns-repeated="99999',
        ),
        "columns",
    ),
    "no repeats": (edited("ods", 'columns-repeated="1"', 'columns-repeated="0"'), "damaged"),
    "panic": (xls()[:1611] + b"\x1f" + xls()[1612:], "damaged"),
}


@pytest.mark.parametrize("damage", REFUSED)
def test_refusals(path, damage):
    content, cause = REFUSED[damage]
    path.write_bytes(content)
    assert sheets_of(path) in ((), ("Tests",), ("Tests", "Cover"))
    with pytest.raises(InputError, match=cause):
        read_table(path)


@pytest.mark.parametrize(
    ("old", "new"),
    [('r="B2"', 'r="b2"'), ('<row r="2"', '<row r="7"'), (' xmlns="', ' xmlns:unused="')],
)
def test_a_per_cent_format_stays_with_its_cell(path, old, new):
    path.write_bytes(edited("xlsx", old, new))
    assert read_table(path).column("cov").numbers[0] == 0.07
