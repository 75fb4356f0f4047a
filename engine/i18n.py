"""The one gettext catalogue, shared by the engine and the window."""

import gettext

from resources import FOLDER

_catalogue = gettext.NullTranslations()


def set_language(language: str) -> bool:
    """Switch all later texts to a language, and tell whether it has a catalogue. English needs none."""
    global _catalogue
    _catalogue = gettext.translation("guardband", FOLDER / "translations", [language], fallback=True)
    return language == "en" or isinstance(_catalogue, gettext.GNUTranslations)


def _(text: str) -> str:
    return _catalogue.gettext(text) if text else text


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue.ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Mark a text for the catalogue where it is defined; `_` translates it where it is shown."""
    return text


def listing(items: list[str], most: int = 8, separator: str = ", ") -> str:
    """The first few of a list, and how many more there are."""
    shown = separator.join(items[:most])
    if len(items) <= most:
        return shown
    return _("{items} and {count} more").format(items=shown, count=len(items) - most)
