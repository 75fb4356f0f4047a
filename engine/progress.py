"""How long work reports its progress and is stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the fraction done. It raises `Cancelled` to stop the work."""


class Cancelled(Exception):
    """The user stopped the work."""


def unwatched(fraction: float) -> None:
    """The progress of work that nobody watches."""
