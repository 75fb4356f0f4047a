"""How the home page offers a procedure, whose pages load when its first study opens."""

import importlib
from typing import TYPE_CHECKING

from engine.frozen import frozen

if TYPE_CHECKING:  # not needed to show the home page
    from gui.editor import Editor
    from gui.forms.form import Page


@frozen
class Card:
    procedure: str
    question: str
    summary: str
    study_name: str
    maker: str  # module:function, which gives the wizard's steps and then the result
    help: str  # the manual's page, and for each step the start of its heading
    from_sheet: bool = False  # a sheet dropped on the home page may start it
    starts_from: tuple[str, ...] = ()  # a new study's `link` is the project's last study of these procedures

    def topic(self, step: int) -> str:
        page, _colon, sections = self.help.partition(": ")
        return f"{page}#{sections.split(', ')[step]}"

    def pages(self, editor: "Editor") -> list["Page"]:
        module, function = self.maker.split(":")
        return list(getattr(importlib.import_module(module), function)(editor))


@frozen
class Group:
    """Procedures that answer one kind of question."""

    title: str
    icon: str
    cards: tuple[Card, ...]
