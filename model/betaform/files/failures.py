"""Explain in a user's words why the system could not read or write a file."""

import errno

# Windows' own codes, which Python folds into a few errno values that would name a wrong cause.
SHARING_VIOLATION, LOCK_VIOLATION = 32, 33
UNABLE_TO_REMOVE_REPLACED, UNABLE_TO_MOVE_REPLACEMENT, UNABLE_TO_MOVE_REPLACEMENT_2 = (
    1175, 1176, 1177,
)  # fmt: skip
HELD = (
    SHARING_VIOLATION,
    LOCK_VIOLATION,
    UNABLE_TO_REMOVE_REPLACED,
    UNABLE_TO_MOVE_REPLACEMENT,
    UNABLE_TO_MOVE_REPLACEMENT_2,
)
_UNREACHABLE = (21, 53, 59, 64, 67)  # the drive is not ready, or the network path or name has gone

_NO_ANSWER = "Its drive or network share does not answer."
_DENIED = "The file or its folder is read-only, locked or not yours."
_WINDOWS_REASONS = {
    **dict.fromkeys(HELD, "Another program holds the file, such as a virus scanner or OneDrive."),
    **dict.fromkeys(_UNREACHABLE, _NO_ANSWER),
}
_REASONS = {
    errno.ENOENT: "There is no such file or folder.",
    errno.ENOSPC: "The disk is full.",
    errno.EDQUOT: "Your space on the disk is used up.",
    errno.EACCES: _DENIED,
    errno.EPERM: _DENIED,
    errno.EROFS: "The disk is read-only.",
    errno.EISDIR: "This is a folder, not a file.",
    errno.ETIMEDOUT: _NO_ANSWER,
    errno.EHOSTDOWN: _NO_ANSWER,
    errno.ESTALE: _NO_ANSWER,
}


def windows_code(error: OSError) -> int:
    """Return the error's code on Windows, and 0 on other systems."""
    return getattr(error, "winerror", None) or 0


def explain(error: OSError) -> str:
    """State the cause of the error in one sentence."""
    reason = _WINDOWS_REASONS.get(windows_code(error)) or _REASONS.get(error.errno or 0)
    return reason or f"{error.strerror or error}."
