"""Tell who has a file open. Each window keeps a small marker beside it, which locks nothing."""

import contextlib
import getpass
import glob
import json
import os
import platform
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

from betaform.files import windows
from betaform.files.atomic import real_path

RENEWAL_SECONDS = 120
_STALE_SECONDS = 5 * RENEWAL_SECONDS  # a marker this old was left by a crash or a lost connection


@dataclass(frozen=True)
class Holder:
    """A holder is a running program that has the file open."""

    user: str
    computer: str
    process: int

    @property
    def is_this_user(self) -> bool:
        """Tell whether the program is run by this user on this computer."""
        own = _this_program()
        return (self.user, self.computer) == (own.user, own.computer)


def announce(path: Path, window: str) -> list[Holder]:
    """Write or renew a window's marker, and return the other holders of the file.

    `window` is the eight characters that identify the window.
    """
    own, now = _marker(path, window), time.time()
    with contextlib.suppress(OSError):  # a folder that is read-only can still tell of others
        own.write_text(json.dumps(asdict(_this_program())), encoding="utf-8")
        now = own.stat().st_mtime  # by the share's clock, as the others' times are
    holders = []
    with contextlib.suppress(OSError):
        for marker in own.parent.glob(glob.escape(own.name.rsplit(".", 2)[0]) + ".????????.open"):
            if marker != own and (holder := _holder(marker, now)):
                holders.append(holder)
    return holders


def withdraw(path: Path, window: str) -> None:
    """Remove the marker of this window."""
    with contextlib.suppress(OSError):
        _marker(path, window).unlink()


def _marker(path: Path, window: str) -> Path:
    path = real_path(path)
    return path.with_name(f".{path.name}.{window}.open")


def _this_program() -> Holder:
    try:
        user = getpass.getuser()
    except (OSError, KeyError, ImportError):
        user = "Someone"
    return Holder(user, platform.node(), os.getpid())


def _holder(marker: Path, now: float) -> Holder | None:
    """Return who keeps the marker. If nobody does any longer, remove it and return None."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, OverflowError):
        if now - marker.stat().st_mtime < _STALE_SECONDS:
            with marker.open("rb") as file:
                said = json.loads(file.read(1000))
            holder = Holder(str(said["user"]), str(said["computer"]), int(said["process"]))
            if not holder.is_this_user or _is_running(holder.process):
                return holder
        marker.unlink()
    return None


def _is_running(process: int) -> bool:
    try:
        if sys.platform == "win32":
            return windows.is_running(process)
        os.getpgid(process)
    except OSError:
        return False
    return True
