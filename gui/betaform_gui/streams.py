"""Set the encoding of standard output and standard error."""

import codecs
import io
import os
import stat
import sys
import unicodedata

from betaform.files import windows

_SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "≥": ">=", "≤": "<=", "≈": "~", "±": "+/-", "×": "x", "·": "*",
    "√": "sqrt", "∞": "inf", "→": "->", "‘": "'", "’": "'", "“": '"', "”": '"', "²": "^2",
    "³": "^3", "⁴": "^4", "λ": "lambda",
}  # fmt: skip


def prepare_streams() -> None:
    """Write UTF-8, except into a pipe on Windows, which PowerShell reads in the console's page."""
    codecs.register_error("spell", _spell)
    page = windows.console_code_page()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = _encoding_of(page) if page and _is_pipe(stream) else "utf-8"
            stream.reconfigure(encoding=encoding, errors="spell")


def _encoding_of(page: int) -> str:
    try:
        return codecs.lookup(f"cp{page}").name
    except LookupError:
        return "ascii"


def _is_pipe(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Write a character that the code page lacks in ASCII: β as beta, ≥ as >=."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    if letter in _SPELLINGS:
        spelt = _SPELLINGS[letter]
    elif name.startswith("GREEK") and " LETTER " in name:
        word = name.partition(" LETTER ")[2].split(" WITH ")[0].split()[-1]
        spelt = word.capitalize() if letter.isupper() else word.lower()
    elif (plain := unicodedata.normalize("NFKC", letter)).isascii():
        spelt = plain
    else:
        spelt = letter.encode("ascii", "backslashreplace").decode()
    return spelt, error.start + 1
