"""Decode the bytes of a text file, whose encoding may be unknown."""

import re

from betaform.errors import refusal
from betaform.files.text import marked_encoding
from betaform.number_text import listed

_SAMPLE = 200_000
_MEND = "Save the file as CSV UTF-8, or name its encoding."
_SIGNS = "\u00a0°±²³µ·×§€£–—‘’“”…‰№℃"
_WESTERN = f"[{_SIGNS}À-ÖØ-öø-ÿŠšŽžŒœºª]"
# What a run of characters beyond ASCII looks like in the right code page.
_LIKELY_RUNS = {
    "cp1251": f"(?:[{_SIGNS}«»]|[А-ЯЁЄІЇ]++(?![а-я])|[А-ЯЁЄІЇ]?[а-яёєії]++(?![А-я]))+",
    "gbk": f"[{_SIGNS}\u3000-\u303f\u4e00-\u9fff\uff01-\uff5eΑ-ω]+",
    "cp932": f"[{_SIGNS}\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5eΑ-ω]+",
    "cp949": f"[{_SIGNS}\uac00-\ud7a3\u3380-\u33dfΑ-ω]+",
}
# The older, smaller sets hold the characters that are in common use.
_COMMON_SETS = {"gbk": "gb2312", "cp932": "shift_jis", "cp949": "iso2022_kr"}
_OTHER_PAGES = ["cp1250", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "big5"]


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, and a sentence on how it was decoded."""
    marked = marked_encoding(content)
    if name := marked or encoding or _wide_encoding(content[:2000]):
        try:
            return content.decode(name), f"The encoding is {name.upper()}."
        except LookupError:
            hint = "Use a name such as utf-8, cp1252 or gbk."
            raise refusal(f"Unknown encoding '{name}'.", hint, field="encoding") from None
        except UnicodeError:
            if marked != "utf-8":
                raise refusal(f"The file is not in {name}.", _MEND, field="encoding") from None
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:2000])) > 3:
        raise refusal("This file is not a table.", "Save it as CSV or xlsx.")
    try:
        return content.decode("utf-8"), "The encoding is UTF-8."
    except UnicodeDecodeError:
        return _with_stray_bytes(content) or _in_code_page(content)


def _wide_encoding(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _with_stray_bytes(content: bytes) -> tuple[str, str] | None:
    """Decode UTF-8 into which an older program put a few Western letters, or return None."""
    text = content.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    sample = text[:_SAMPLE]
    if len(re.findall("[\u00a0-\u017f\ufeff]", sample)) < max(1, len(stray.findall(sample))):
        return None
    if re.search("[\udc80-\udcff]{2}", sample):
        return None
    text = stray.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return text, "The encoding is UTF-8, with some letters in the code page cp1252."


def _in_code_page(content: bytes) -> tuple[str, str]:
    line, first = next(
        (number, text) for number, text in enumerate(content.splitlines(), 1) if not text.isascii()
    )
    start = content.index(first)
    lines = content[start : start + _SAMPLE].splitlines()[:2000]
    sample = b"\n".join(text for text in lines if not text.isascii())
    pages = ["cp1252"] if _is_western(sample) else [p for p in _LIKELY_RUNS if _suits(sample, p)]
    if len(pages) != 1:
        pages = _by_language(sample, pages or [*_OTHER_PAGES, *_LIKELY_RUNS]) or pages
    if len(pages) == 1:
        try:
            note = f"The file is not UTF-8 and was read in the code page {pages[0]}: check names."
            return content.decode(pages[0]), note
        except UnicodeDecodeError:
            pass
    readings = [f"'{first.decode(p, 'replace')[:40]}' in {p}" for p in pages or ["cp1252"]]
    cause = f"The file is not UTF-8, and its encoding is unclear. It reads {listed(readings)}."
    raise refusal(cause, _MEND, line=line, field="encoding")


def _is_western(sample: bytes) -> bool:
    """Tell whether the text looks Western, with accented letters singly or in short runs."""
    text = sample.decode("cp1252", "replace")
    if re.search("[a-z][³£][a-z]|[À-ÿ]{4}", text):  # ³ and £ are ł and Ł in cp1250
        return False
    runs = re.findall(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))", text)
    return all(
        re.fullmatch(f"{_WESTERN}{{1,3}}", run) and (before or after or len(run.strip(_SIGNS)) <= 1)
        for before, run, after in runs
    )


def _suits(sample: bytes, page: str) -> bool:
    try:
        text = sample.decode(page)
        text.encode(_COMMON_SETS.get(page, page))
    except UnicodeError:
        return False
    if page == "cp1251" and re.search("[a-z][А-я]|[А-я][a-z]", text):
        return False
    runs = re.findall(r"[^\x00-\x7f]+", text)
    return all(len(run) < 200 and re.fullmatch(_LIKELY_RUNS[page], run) for run in runs)


def _by_language(sample: bytes, pages: list[str]) -> list[str]:
    """Find the code page in which the text resembles a language, if there is enough to tell."""
    if sum(byte > 127 for byte in sample) < 40:
        return []
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return [best.encoding] if best and best.coherence >= 0.3 else []
