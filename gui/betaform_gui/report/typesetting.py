"""Run typst on the report's template. It is imported on first use, and works offline."""

import json
import threading
from functools import cache
from typing import Any, Literal

from betaform_resources import report_source

_lock = threading.Lock()


@cache
def _compiler() -> Any:
    import typst

    return typst.Compiler()


def _compile(data: dict[str, Any], kind: Literal["pdf", "png"], ppi: float | None = None) -> Any:
    text = json.dumps(data, ensure_ascii=False).encode(errors="replace").decode()
    with _lock:
        return _compiler().compile(
            report_source().encode(), format=kind, ppi=ppi, sys_inputs={"data": text}
        )


def pdf(data: dict[str, Any]) -> bytes:
    """Typeset the report as a PDF, with the project attached."""
    return bytes(_compile(data, "pdf"))


def pages(data: dict[str, Any], ppi: float) -> list[bytes]:
    """Typeset each page as a PNG image, at so many pixels per inch."""
    made = _compile(data, "png", ppi)
    return made if isinstance(made, list) else [made]
