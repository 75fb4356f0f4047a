"""What the user enters for the attainable MPE. Field names, defaults and enum values are the project file's format."""

from enum import Enum

from engine.frozen import frozen
from engine.instruments.classes import accuracy_classes
from engine.study.doubts import Acceptance


class Classes(Enum):
    NONE = "none"
    SPAN = "span"
    READING = "reading"
    ABSOLUTE = "absolute"
    WEIGHING = "weighing"


@frozen
class AttainableStudy:
    link: str = ""
    basis: Classes = Classes.SPAN
    classes: str = "; ".join(accuracy_classes())
    accepted: tuple[Acceptance, ...] = ()
