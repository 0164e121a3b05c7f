"""Read text files in any encoding that Notepad writes."""

import codecs
from pathlib import Path

from betaform.errors import InputError, refusal
from betaform.files.failures import explain

MAX_BYTES = 20_000_000
CODE_PAGES = {
    "cp1252": "Western", "cp1250": "Central European", "cp1257": "Baltic", "cp1251": "Cyrillic",
    "cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic",
    "cp874": "Thai", "cp1258": "Vietnamese", "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese", "cp932": "Japanese", "cp949": "Korean",
}  # fmt: skip
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, encoding: str | None = None) -> str:
    """Read and decode a text file. Raises InputError if that is not possible."""
    return decode(read_bytes(path), encoding)


def read_bytes(path: Path) -> bytes:
    """Read a file. Raises InputError if it is unreadable or larger than MAX_BYTES."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(error) from None
    if len(content) > MAX_BYTES:
        raise refusal(f"The file is larger than the limit of {MAX_BYTES // 10**6} MB.")
    return content


def unreadable(error: OSError) -> InputError:
    """Make the InputError for a file that the system could not read."""
    return refusal(f"The file cannot be read. {explain(error)}")


def marked_encoding(content: bytes) -> str | None:
    """Return the encoding that the content's byte-order mark names, if it has one."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def decode(content: bytes, encoding: str | None = None) -> str:
    """Decode the content, with plain line ends. `encoding` is used only if it is not Unicode.

    Raises InputError. If naming a code page would help, the problem's `field` is "encoding".
    """
    known = marked_encoding(content)
    if not known and content[:2].count(0) == 1:
        known = "utf-16-le" if content[0] else "utf-16-be"
    try:
        text = content.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if known or b"\0" in content:
            raise refusal("The file is damaged, or is not text.", line=line) from None
        text = _in_code_page(content, encoding, line)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _in_code_page(content: bytes, encoding: str | None, line: int) -> str:
    if not encoding:  # one code page cannot be told from another, and a guess could change a name
        cause = "The file is not in a Unicode encoding."
        hint = "Name its code page (in a command, by --project-encoding), or save it as UTF-8."
        raise refusal(cause, hint, line=line, field="encoding")
    try:
        return content.decode(encoding)
    except LookupError:
        hint = "Use a name such as cp1252 or gbk."
        raise refusal(f"Unknown encoding '{encoding}'.", hint, field="encoding") from None
    except UnicodeError:
        raise refusal(f"The file is not in {encoding}.", field="encoding") from None


def readings(content: bytes) -> dict[str, list[str]]:
    """Show how each possible code page would read the lines that have letters beyond ASCII."""
    found = {}
    for page in CODE_PAGES:
        try:
            lines = content.decode(page).split("\n")
        except UnicodeError:
            continue
        found[page] = list(dict.fromkeys(line.strip() for line in lines if not line.isascii()))
    return found
