"""Wrap the calls to Windows that Python's library lacks. Other systems never make them."""

import ctypes
import sys
from pathlib import Path

_IGNORE_MERGE_ERRORS = 2  # a user who may write a file, but not set its rights, can still save
_SYNCHRONIZE, _WAIT_TIMEOUT = 0x00100000, 0x102


def replace_file(target: Path, draft: Path, backup: Path) -> None:
    """Give the draft the target's name and access list, by ReplaceFileW. Raises OSError."""
    if sys.platform == "win32":
        call = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
        if not call(str(target), str(draft), str(backup), _IGNORE_MERGE_ERRORS, None, None):
            raise ctypes.WinError(ctypes.get_last_error())


def is_running(process: int) -> bool:
    """Tell whether the process with this number is running. Raises OSError if that is unknown."""
    running = False
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.OpenProcess(_SYNCHRONIZE, False, process)
        running = _winapi.WaitForSingleObject(handle, 0) == _WAIT_TIMEOUT
        _winapi.CloseHandle(handle)
    return running


def console_code_page() -> int:
    """Return the code page in which the console's programs exchange text, or 0 without one."""
    page = 0
    if sys.platform == "win32":
        page = int(ctypes.windll.kernel32.GetConsoleOutputCP())
    return page
