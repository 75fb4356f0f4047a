"""The one gettext catalogue, shared by the engine and the window.

The program has a language, and a report may be written in another: `speaking` changes it for one thread only.
"""

import gettext
import locale
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache

from resources import FOLDER

LANGUAGES = {"en": "English", "ru": "Русский"}
LOCALES = {"en": "en-GB", "ru": "ru-RU"}
CONTEXT_END = "\x04"  # as in a compiled catalogue, where it stands between a context and its text
_CONTEXT = re.compile(f"^[a-z ]+{CONTEXT_END}")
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


def _in(code: str, text: str) -> str:
    found = _catalogue(code).gettext(text) if text and code != "en" else text
    # A user's own text may hold any character, so only what begins as a context is taken for one.
    return _CONTEXT.sub("", found) if CONTEXT_END in found else found


def _(text: str) -> str:
    return _in(_own.get() or _general, text)


def pgettext(context: str, text: str) -> str:
    """For an English text with two meanings. The context is a few lower-case words that name the rarer one."""
    return _(NP_(context, text))


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(language()).ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Mark a text for the catalogue where it is defined; `_` translates it where it is shown."""
    return text


def NP_(context: str, text: str) -> str:
    """`N_` with a context. What it returns is only fit to be given to `_` or `in_every_language`."""
    return f"{context}{CONTEXT_END}{text}"


@lru_cache(maxsize=1024)
def in_every_language(text: str) -> frozenset[str]:
    """A sheet may have been written in another language than the program now speaks."""
    return frozenset(_in(code, text) for code in LANGUAGES)


def in_quotes(text: str, most: int | None = None) -> str:
    """A text of over `most` characters is cut short, and shows it."""
    return _("“{text}”").format(text=f"{text[: most - 1].rstrip()}…" if most and len(text) > most else text)


def listing(items: list[str], most: int = 8, separator: str = ", ") -> str:
    """The first few of a list, and how many more there are."""
    shown = separator.join(items[:most])
    if len(items) <= most:
        return shown
    return _("{items} and {count} more").format(items=shown, count=len(items) - most)
