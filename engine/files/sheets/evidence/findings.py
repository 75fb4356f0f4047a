"""What free words say of an instrument: that something is wrong with it, that nothing is, or neither."""

import re

from engine.text.vocabulary import vocabulary

_ABSENT = frozenset(("denied", "absent"))
_HEARD = _ABSENT | {"defect", "trouble", "not-in-order", "in-order", "proviso"}


def tells_of_trouble(text: str) -> bool:
    """A defect that is said to be absent is none, and neither is one in a rule for what to do about it."""
    sentences = (own for own in re.split(r"\.\s|\n", text) if "proviso" not in _said(own) and not _is_a_choice(own))
    return any(_is_troubled(_said(clause)) for sentence in sentences for clause in _clauses(sentence))


def is_all_well(text: str) -> bool:
    """Whether every clause passes something or denies a defect, and says nothing else."""
    return bool(text.strip()) and all(
        vocabulary().means(clause, "in-order", "defect", "beside-a-defect", *_ABSENT)
        and not _is_troubled(said := _said(clause))
        and ("defect" in said or said == {"in-order"})
        for clause in _clauses(text)
    )


def _is_a_choice(text: str) -> bool:
    """One that the form still offers, such as “intact / broken”."""
    return "/" in text and vocabulary().means(text, "in-order", "not-in-order", "title-conclusion")


def _is_troubled(said: frozenset[str]) -> bool:
    return bool(said & {"trouble", "not-in-order"}) or ("defect" in said and not said & _ABSENT)


def _clauses(text: str) -> list[str]:
    return [own for own in re.split(r"[;.](?:\s|$)|,\s|\s(?:but|но)\s", text) if own.strip()]


def _said(text: str) -> frozenset[str]:
    return vocabulary().said(text, _HEARD)
