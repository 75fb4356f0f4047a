"""What the program remembers between runs, and where it keeps that."""

import os
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from gui.theme import Theme

_MOST_RECENT = 8


def home() -> Path:
    """The folder of settings, recovery files and the log. GUARDBAND_HOME moves it."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("GUARDBAND_HOME") or Path(usual) / "Guardband")


def _store() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def _text(key: str) -> str:
    value = _store().value(key, "")
    return value if isinstance(value, str) else ""


def recent_files() -> list[Path]:
    return [Path(line) for line in _text("recent").split("\n") if line]


def remember_file(path: Path) -> None:
    path = path.absolute()
    paths = [path, *(other for other in recent_files() if other != path)]
    _store().setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def folder() -> Path:
    """Where a file dialog starts."""
    return Path(_text("folder") or QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))


def remember_folder(path: Path) -> None:
    _store().setValue("folder", str(path.absolute()))


def theme() -> Theme:
    return next((theme for theme in Theme if theme.value == _text("theme")), Theme.SYSTEM)


def remember_theme(chosen: Theme) -> None:
    _store().setValue("theme", chosen.value)


def geometry() -> QByteArray:
    value = _store().value("geometry")
    return value if isinstance(value, QByteArray) else QByteArray()


def remember_geometry(saved: QByteArray) -> None:
    _store().setValue("geometry", saved)
