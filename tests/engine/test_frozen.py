"""`frozen` against the dataclass that it stands for."""

from dataclasses import FrozenInstanceError, dataclass, field, replace

import pytest

from engine.frozen import frozen


def observed(decorate):
    @decorate
    class Point:
        x: float
        name: str = ""
        note: str = field(default="", compare=False, repr=False)

    @decorate
    class Marked(Point):
        mark: int = 0

    nan = float("nan")
    every = [
        Point(1),
        Point(1.0, note="a"),
        Point(1, "a"),
        Point(nan),
        Point(nan),
        Marked(1),
        Marked(1, mark=2),
        (1, ""),
    ]
    with pytest.raises(FrozenInstanceError):
        every[0].x = 2
    return [[one == other for other in every] for one in every], len(set(every)), repr(replace(every[6], x=3))


def test_it_compares_hashes_and_prints_as_a_dataclass():
    assert observed(frozen) == observed(dataclass(frozen=True))
