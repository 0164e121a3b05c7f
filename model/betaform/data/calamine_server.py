"""Read workbooks with calamine in a process of its own, answering pickled requests on pipes.

calamine is native code, and ends its process when it runs out of memory. This file is run as a
script and imports nothing of Betaform, so that it starts in a moment.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

_MOST_MEMORY = 6 * 2**30  # a damaged file must not take the whole computer's
_NO_CRASH_DIALOG = 0x0003  # SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX


class _Reader:
    """Each method of this class answers the request of the same name."""

    def open(self, content: bytes) -> dict[str, bool]:
        """Give each sheet's name, and whether it is a visible worksheet."""
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            and sheet.typ == SheetTypeEnum.WorkSheet
            for sheet in self._book.sheets_metadata
        }

    def load(self, name: str) -> tuple[int, int]:
        """Give the sheet's height and width, counted from A1."""
        self._sheet = self._book.get_sheet_by_name(name)
        last_row, last_column = self._sheet.end or (-1, -1)
        return last_row + 1, last_column + 1

    def rows(self, first: int | None) -> list[list[Any]]:
        """Give the loaded sheet's rows from A1, or so many from its first value."""
        rows = self._sheet.to_python(skip_empty_area=first is not None, nrows=first)
        return [row if row.count("") < len(row) else [] for row in rows]

    def close(self) -> None:
        """Free the workbook's memory."""
        vars(self).clear()


def serve() -> int:
    """Answer each request with the name of its error, or "", and its result."""
    _fail_quietly()
    reader = _Reader()
    # By their numbers, since a Windows program without a console may have no sys.stdin.
    with (
        contextlib.suppress(EOFError, OSError),
        open(0, "rb", closefd=False) as requests,
        open(1, "wb", closefd=False) as answers,
    ):
        while True:
            method, arguments = pickle.load(requests)
            try:
                answer = pickle.dumps(("", getattr(reader, method)(*arguments)))
            except BaseException as error:  # a panic in calamine is no Exception
                answer = pickle.dumps((type(error).__name__, None))
            answers.write(answer)
            answers.flush()
            del answer, arguments
    return 0


def _fail_quietly() -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetErrorMode(_NO_CRASH_DIALOG)
    else:
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MOST_MEMORY)):
            now, hard = resource.getrlimit(limit)
            if now == resource.RLIM_INFINITY or now > most:
                with contextlib.suppress(OSError, ValueError):
                    resource.setrlimit(limit, (most, hard))


if __name__ == "__main__":
    sys.exit(serve())
