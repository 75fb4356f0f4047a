"""Sorting rows into groups. A grouping is an array with the same whole number for the rows of one group."""

from collections.abc import Hashable, Sequence
from functools import lru_cache

import numpy as np

from engine.stats.arrays import Floats, Ints

_SHORT = 2000  # rows


def codes(labels: Sequence[Hashable]) -> Ints:
    """Labels numbered from 0 in the order in which they first appear."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    if len(numbers) < 2:
        return np.zeros(len(labels), dtype=np.intp)
    return np.fromiter(map(numbers.__getitem__, labels), np.intp, len(labels))


def groups_of(*groupings: Ints) -> Ints:
    """The groups of rows that agree in every grouping, numbered from 0 in the order in which they first appear."""
    if len(groupings[0]) > _SHORT:
        return _grouped(np.array(groupings))
    return _remembered(*(np.asarray(own, dtype=np.intp).tobytes() for own in groupings)).copy()


@lru_cache(maxsize=32)
def _remembered(*groupings: bytes) -> Ints:
    """A short table is evaluated again at each reading that is typed, and its groups seldom change."""
    return _grouped(np.array([np.frombuffer(own, dtype=np.intp) for own in groupings]))


def _grouped(keys: Ints) -> Ints:
    if not np.count_nonzero(keys):
        return np.zeros(keys.shape[1], dtype=np.intp)
    order = np.lexsort(keys)
    keys, starts = keys[:, order], np.ones(len(order), dtype=bool)
    starts[1:] = (keys[:, 1:] != keys[:, :-1]).any(axis=0)
    groups = np.empty_like(order)
    groups[order] = order[starts].argsort().argsort()[starts.cumsum() - 1]
    return groups


def ranks(groups: Ints) -> Ints:
    """How many earlier rows each row's group has."""
    order = np.argsort(groups, kind="stable")
    result = np.empty_like(order)
    result[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return result


def means(values: Floats, groups: Ints, weights: Floats | None = None) -> Floats:
    """Each group's mean. A second pass over what is left takes off the rounding of a long sum."""
    weights = np.ones(len(values)) if weights is None else weights
    sizes = np.bincount(groups, weights)
    first = np.bincount(groups, weights * values) / sizes
    return np.asarray(first + np.bincount(groups, weights * (values - first[groups])) / sizes)


def places_by_value(values: Floats) -> Ints:
    """The same number for equal values, and −1 for NaN."""
    return np.where(np.isnan(values), -1, np.unique(values, return_inverse=True)[1])
