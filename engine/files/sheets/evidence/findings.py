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


def tells_of_a_part(text: str) -> bool:
    """Whether a sentence says what some part of the instrument does, and not that it is in order or was seen to."""
    heard = frozenset(("part", "serviced", "in-order", "affirmed", "proviso", "defect", "title-standard"))
    return any(vocabulary().said(own, heard) == {"part"} and own.count(" ") > 1 for own in re.split(r"\.\s|\n", text))


def may_be_adverse(remark: str) -> bool:
    return tells_of_trouble(remark) or tells_of_a_part(remark)


def has_a_reservation(text: str) -> bool:
    """Whether some clause of several words neither passes anything nor denies a defect."""
    worded = (own for own in _clauses(text) if len(re.findall(r"[^\W\d_]{3,}", own)) > 1)
    return any(not _said(clause) & {"in-order", "defect"} for clause in worded)


def denies_a_defect(label: str, answer: str) -> bool:
    """As “Any damage: no” does, and “Leak test: no” does not."""
    is_a_defect = vocabulary().means(label, "defect", "beside-a-defect") and "defect" in _said(label)
    is_a_test = vocabulary().said(label, frozenset(("check-first", "check-last")))
    return is_a_defect and not is_a_test and vocabulary().means(answer, *_ABSENT)


def _is_a_choice(text: str) -> bool:
    """One that the form still offers, such as “intact / broken”."""
    return "/" in text and vocabulary().means(text, "in-order", "not-in-order", "title-conclusion")


def _is_troubled(said: frozenset[str]) -> bool:
    return bool(said & {"trouble", "not-in-order"}) or ("defect" in said and not said & _ABSENT)


def _clauses(text: str) -> list[str]:
    return [own for own in re.split(r"[;.](?:\s|$)|,\s|\s(?:but|но)\s", text) if own.strip()]


def _said(text: str) -> frozenset[str]:
    return vocabulary().said(text, _HEARD)
