"""Read the settings file, which a crash, an editor or another version may have spoilt."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings


def stored_text(settings: QSettings, key: str, otherwise: str = "") -> str:
    """Read a setting as text. Returns `otherwise` unless it is text or a whole number."""
    value = _stored(settings, key)
    return str(value) if isinstance(value, str | int) else otherwise


def stored_bytes(settings: QSettings, key: str) -> QByteArray:
    """Read a setting that is a saved layout. Returns no bytes if it is anything else."""
    value = _stored(settings, key)
    return value if isinstance(value, QByteArray) else QByteArray()


def stored_paths(settings: QSettings, key: str) -> list[Path]:
    """Read the entries of a setting that can name a file, without touching any drive."""
    value = _stored(settings, key)
    names = value if isinstance(value, list) else [value]
    return [Path(name) for name in names if isinstance(name, str) and name and "\0" not in name]


def _stored(settings: QSettings, key: str) -> object:
    try:
        return settings.value(key)
    except Exception:  # PySide raises whatever its conversion of the value meets
        return None
