"""Frozen dataclasses that load quickly."""

import dataclasses
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def frozen(cls: type[T]) -> type[T]:
    """As `dataclass(frozen=True)`, which would compile `==`, `hash` and `repr` anew for each class."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # or else one is made from the signature
    made: Any = dataclasses.dataclass(frozen=True, eq=False, repr=False)(cls)
    fields = dataclasses.fields(made)
    values = attrgetter("__class__", *(own.name for own in fields if own.compare))

    def is_equal(self: object, other: object) -> Any:
        return values(self) == values(other) if other.__class__ is self.__class__ else NotImplemented

    def as_text(self: object) -> str:
        parts = (f"{own.name}={getattr(self, own.name)!r}" for own in fields if own.repr)
        return f"{type(self).__qualname__}({', '.join(parts)})"

    made.__eq__, made.__hash__, made.__repr__ = is_equal, lambda self: hash(values(self)), as_text
    return cls
