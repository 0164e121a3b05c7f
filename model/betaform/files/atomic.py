"""Write a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path

from betaform.files import windows
from betaform.files.failures import HELD, windows_code

_ON_WINDOWS = sys.platform == "win32"
_DRAFT_SECONDS = 3600  # far longer than any save takes
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)  # seconds between tries at a file that is held
_ACCESS_DENIED = 5  # also what renaming gives while another program has the target open
_NOT_SUPPORTED = (1, 50, 87)  # how a drive without ReplaceFile turns it down


def write_atomically(path: Path, content: bytes) -> None:
    """Write the file, keeping its access rights. Raises OSError, and then leaves the old file."""
    target = real_path(path)  # keep a link a link
    # Replacing needs only the folder's permission, and would get round the file's.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.saving")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if _ON_WINDOWS and target.is_file():
            _replace_on_windows(draft, target)
        else:
            _copy_rights(target, draft)
            _patiently(lambda: draft.replace(target))
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    _remove_old_drafts(target.parent)


def real_path(path: Path) -> Path:
    """Return the absolute path, with its links followed where the drive allows that."""
    try:
        return Path(os.path.realpath(path))
    except OSError:  # WinError 1005, on some mounted drives and RAM disks
        return path.absolute()


def _copy_rights(target: Path, draft: Path) -> None:
    """Give the draft the target's group and access rights, so that colleagues can still write."""
    with contextlib.suppress(OSError):
        if sys.platform != "win32":
            os.chown(draft, -1, target.stat().st_gid)
    with contextlib.suppress(OSError):
        shutil.copymode(target, draft)
    with contextlib.suppress(OSError):
        if sys.platform == "linux":
            name = "system.posix_acl_access"
            os.setxattr(draft, name, os.getxattr(target, name))


def _patiently(step: Callable[[], object]) -> None:
    """Run a step, and retry it while a virus scanner, an indexer or OneDrive holds the file."""
    for pause in _PAUSES:
        try:
            step()
            return
        except OSError as error:
            if windows_code(error) not in (*HELD, _ACCESS_DENIED):
                raise
        time.sleep(pause)
    step()


def _replace_on_windows(draft: Path, target: Path) -> None:
    # Without a backup's name, ReplaceFile can fail after it has deleted the old file.
    backup = target.with_name(f"{target.name[:40]}.{draft.stem[1:7]}.bak")

    def replace() -> None:
        if backup.exists() and not target.exists():  # the last try got half way
            draft.replace(target)
            return
        try:
            windows.replace_file(target, draft, backup)
        except OSError as error:
            if windows_code(error) not in _NOT_SUPPORTED:
                raise
            draft.replace(target)

    try:
        _patiently(replace)
    except OSError as error:
        if backup.exists() and not target.exists():
            try:
                _patiently(lambda: backup.rename(target))
            except OSError:
                raise OSError(f"The earlier version is now named '{backup.name}'") from error
        raise
    with contextlib.suppress(OSError):
        _patiently(lambda: backup.unlink(missing_ok=True))


def _remove_old_drafts(folder: Path) -> None:
    """Delete the drafts that were left behind when a program was killed while it saved."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(f".{'[0-9a-f]' * 12}.saving"):
            if draft.stat().st_mtime < time.time() - _DRAFT_SECONDS:
                draft.unlink()
