"""Detect comments in a TOML file, since they are lost when it is written anew."""

import re

from betaform.errors import InputError
from betaform.files.text import decode

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{3,5}'
    r"|'''(?:[^']++|'(?!''))*+'{3,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"'
    r"|'[^'\n]*+'"
    r"|(#)"
)


def has_comments(content: bytes) -> bool:
    """Tell whether a # stands outside the strings. Content that is not text has no comments."""
    try:
        text = decode(content, "latin-1")  # only ASCII matters here
    except InputError:
        return False
    return "#" in text and any(found[1] for found in _STRING_OR_COMMENT.finditer(text))
