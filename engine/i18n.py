"""The one gettext catalogue, shared by the engine and the window.

The program has a language, and a report may be written in another: `speaking` changes it for one thread only.
"""

import gettext
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache

from resources import FOLDER

LANGUAGES = {"en": "English", "ru": "Русский"}
_general = "en"
_own: ContextVar[str | None] = ContextVar("language", default=None)


def system_language() -> str:
    names = [os.environ.get(name, "") for name in ("LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), ""))
    name = next(filter(None, names), "en")
    name = name if name.startswith(("C", "POSIX")) else os.environ.get("LANGUAGE") or name
    return name[:2] if name[:2] in LANGUAGES else "en"


def set_language(code: str) -> None:
    global _general
    _general = code


def language() -> str:
    return _own.get() or _general


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _own.set(code)
    try:
        yield
    finally:
        _own.reset(token)


def decimal_mark() -> str:
    return "," if language() == "ru" else "."


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("guardband", FOLDER / "translations", [code], fallback=code == "en")


def _(text: str) -> str:
    code = _own.get() or _general
    return _catalogue(code).gettext(text) if text and code != "en" else text


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(language()).ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Mark a text for the catalogue where it is defined; `_` translates it where it is shown."""
    return text


@lru_cache(maxsize=1024)
def in_every_language(text: str) -> frozenset[str]:
    """A sheet may have been written in another language than the program now speaks."""
    return frozenset(_catalogue(code).gettext(text) if text else text for code in LANGUAGES)


def in_quotes(text: str) -> str:
    return _("“{text}”").format(text=text)


def listing(items: list[str], most: int = 8, separator: str = ", ") -> str:
    """The first few of a list, and how many more there are."""
    shown = separator.join(items[:most])
    if len(items) <= most:
        return shown
    return _("{items} and {count} more").format(items=shown, count=len(items) - most)
