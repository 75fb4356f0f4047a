"""What the program remembers between runs, and where it keeps that."""

from __future__ import annotations

import datetime
import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from engine.document.tones import Tone
from engine.files.library_place import usual_path
from engine.i18n import LANGUAGES, system_language
from gui.theme import Theme
from resources import own_folder

if TYPE_CHECKING:  # not needed to show the home page
    from engine.study.table import Recipe

_MOST_RECENT = 8
_MOST_RECIPES = 50
_MOST_REPORTED = 500


def _store() -> QSettings:
    return QSettings(str(own_folder() / "settings.ini"), QSettings.Format.IniFormat)


def _text(key: str) -> str:
    value = _store().value(key, "")
    return value if isinstance(value, str) else ""


def recent_files() -> list[Path]:
    return [Path(line) for line in _text("recent").split("\n") if line]


def last_seen() -> dict[Path, tuple[Tone, datetime.date]]:
    """Each recent project's verdict when it was last opened or saved here, and the day."""
    found = {}
    for line in _text("seen").split("\n"):
        with suppress(KeyError, ValueError):
            tone, day, path = line.split(" ", 2)
            found[Path(path)] = Tone[tone], datetime.date.fromisoformat(day)
    return found


def remember_file(path: Path, tone: Tone = Tone.PLAIN) -> None:
    path = path.absolute()
    paths = [path, *(other for other in recent_files() if other != path)][:_MOST_RECENT]
    seen = last_seen() | {path: (tone, datetime.date.today())}
    store = _store()  # one for all three, since each store waits for the disk
    store.setValue("folder", str(path.parent))
    store.setValue("recent", "\n".join(map(str, paths)))
    store.setValue("seen", "\n".join(f"{own.name} {day} {at}" for at, (own, day) in seen.items() if at in paths))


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


def chosen_language() -> str:
    """Empty for the system's."""
    return _text("language") if _text("language") in LANGUAGES else ""


def remember_language(code: str) -> None:
    _store().setValue("language", code)


def language() -> str:
    return chosen_language() or system_language()


def _report_languages() -> dict[str, str]:
    lines = (line.partition(" ") for line in _text("report-languages").split("\n"))
    return {subject: code for code, _space, subject in lines if code in LANGUAGES}


def report_language(subject: str) -> str:
    """In which it was last reported here; empty if it never was."""
    return _report_languages().get(subject, "")


def remember_report_language(subject: str, code: str) -> None:
    others = [f"{own} {key}" for key, own in _report_languages().items() if key != subject]
    _store().setValue("report-languages", "\n".join([f"{code} {subject}", *others][:_MOST_REPORTED]))


def recipes() -> list[Recipe]:
    """How the user has read sheets whose headers were not understood, the latest first."""
    import msgspec  # not needed to show the home page

    from engine.files.migrations import migrate_recipe
    from engine.study.table import Recipe

    try:
        stored = msgspec.json.decode(_text("recipes"), type=list[dict[str, Any]])
        for recipe in stored:
            migrate_recipe(recipe)
        return msgspec.convert(stored, list[Recipe])
    except msgspec.DecodeError:
        return []


def remember_recipe(recipe: Recipe) -> None:
    kept = [recipe, *(other for other in recipes() if other != recipe)][:_MOST_RECIPES]
    _store().setValue("recipes", json.dumps([asdict(each) for each in kept]))


def forget_recipes(header: tuple[str, ...]) -> None:
    _store().setValue("recipes", json.dumps([asdict(each) for each in recipes() if each.header != header]))


def library_path() -> Path:
    return Path(_text("library")) if _text("library") else usual_path()


def remember_library(path: Path | None) -> None:
    """None for the user's own."""
    _store().setValue("library", str(path.absolute()) if path else "")


def own_form() -> Path | None:
    return Path(_text("own-form")) if _text("own-form") else None


def remember_form(path: Path) -> None:
    _store().setValue("own-form", str(path.absolute()))
