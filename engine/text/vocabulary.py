"""The words of sheets, from resources/vocabulary.toml and the laboratory's own additions to it."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from engine.frozen import frozen
from resources import FOLDER

FILE = "vocabulary.toml"
FILLER = "filler"
Meanings = frozenset[str]
_UNIT_TABLES = ("prefixes", "prefixed-units", "units")
_TOKEN = re.compile(
    r"\d+(?:[.,]\d+)?|[^\W\d_]+\u0304?|[%№#↑↓▲▼∆]|^\s*[-−–+±]\s*$|^[-−–+](?=\s?[^\W\d])|(?<![/+±])[-−–+]\)?\s*$"
)
_LISTED = re.compile(r"\d+|[^\W\d_]+\*?|[%№#±]")
_HUMP = re.compile(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])")
_LATIN_ACCENT = re.compile("(?<=[a-z])[\u0300-\u036f]")


@frozen
class Word:
    """A word or a phrase of a text, and what it may mean: nothing, if it is not known."""

    text: str
    meanings: Meanings
    start: int
    end: int


def folded(text: str) -> str:
    text = text.casefold().replace("ё", "е")
    return (
        text
        if text.isascii()
        else unicodedata.normalize("NFC", _LATIN_ACCENT.sub("", unicodedata.normalize("NFD", text)))
    )


class Vocabulary:
    def __init__(self, files: list[dict[str, Any]], stamp: object) -> None:
        self.stamp = stamp  # of the laboratory's file
        self.units: dict[str, str] = {}
        self._phrases: dict[str, list[tuple[tuple[str, ...], str]]] = defaultdict(list)  # by their first words
        self._symbols: dict[str, set[str]] = defaultdict(set)
        self._indices: dict[str, set[str]] = defaultdict(set)
        self.meanings = frozenset(meaning for tables in files for meaning in tables)
        self.words = lru_cache(maxsize=4096)(self._words)
        for tables in files:
            for meaning, lists in tables.items():
                for language, listed in lists.items() if meaning not in _UNIT_TABLES else ():
                    for phrase in _items(listed):
                        if language == "indices":
                            self._indices[phrase].add(meaning)
                        elif language == "symbols":
                            self._symbols[phrase].add(meaning)
                        elif parts := tuple(_LISTED.findall(folded(phrase))):
                            self._phrases[parts[0]].append((parts, meaning))
        prefixes, prefixed, plain = (
            [(symbol, [symbol, *_items(others)]) for tables in files for symbol, others in tables.get(name, {}).items()]
            for name in _UNIT_TABLES
        )
        for prefix, starts in (*prefixes, ("", [""])):
            for symbol, ends in prefixed:
                self.units |= {start + end: prefix + symbol for start in starts for end in ends}
        for symbol, spellings in plain:
            self.units |= {re.sub(r"[\s.]", "", spelling): symbol for spelling in spellings}

    def said(self, text: str, heard: Meanings) -> Meanings:
        """Those of these meanings that the text's words may have."""
        return frozenset(meaning for word in self.words(text, heard) for meaning in word.meanings)

    def means(self, text: str, *meanings: str) -> bool:
        """Whether the text says one of these things, and nothing else."""
        said = [word for word in self.words(text, frozenset((*meanings, FILLER))) if word.meanings != {FILLER}]
        return bool(said) and all(word.meanings for word in said)

    def _words(self, text: str, heard: Meanings) -> tuple[Word, ...]:
        """The text in its longest phrases that have one of these meanings."""
        if own := self._symbols.get(text.strip(), set()) & heard:
            return (Word(folded(text.strip()), frozenset(own), 0, len(text)),)
        tokens = list(self._tokens(text[:400]))
        plain = [folded(text[start:end].strip(" )")) for start, end in tokens]
        found, place = [], 0
        while place < len(tokens):
            length, meanings = self._longest(plain[place : place + 6], heard)
            start, end = tokens[place][0], tokens[place + length - 1][1]
            if meanings <= {FILLER}:
                meanings = self._as_symbol(text[start:end].strip(" )"), heard) or meanings
            found.append(Word(" ".join(plain[place : place + length]), meanings, start, end))
            place += length
        return tuple(found)

    def _tokens(self, text: str) -> Iterator[tuple[int, int]]:
        for token in _TOKEN.finditer(text):
            cuts = [token.start(), *(token.start() + hump.start() for hump in _HUMP.finditer(token[0])), token.end()]
            yield from pairwise(cuts)

    def _longest(self, tokens: list[str], heard: Meanings) -> tuple[int, Meanings]:
        first = tokens[0]
        best, meanings = (0, 0), set[str]()
        for key in (first, *(first[:length] + "*" for length in range(len(first), 2, -1))):
            for parts, meaning in self._phrases.get(key, ()):
                if meaning in heard and len(parts) <= len(tokens) and all(map(_fits, parts, tokens)):
                    rank = (len(parts), len(key.rstrip("*")))
                    best, meanings = (
                        (rank, {meaning}) if rank > best else (best, meanings | {meaning} if rank == best else meanings)
                    )
        return best[0] or 1, frozenset(meanings - {FILLER} or meanings)

    def _as_symbol(self, token: str, heard: Meanings) -> Meanings:
        """A symbol, perhaps with an index: Δ, ΔP, Pизм, Uref."""
        own = self._symbols.get(token) or (
            self._symbols.get(token[0]) if token[0] in "Δ∆δγ" and len(token) < 6 else None
        )
        if own and len(token) > 1 and token[0] in "Δ∆δγ":
            return (frozenset(own) | self._longest([folded(token[1:])], heard)[1] - {FILLER}) & heard
        if own:
            return frozenset(own) & heard
        if len(token) == 2 and "A" <= token[0] <= "Z":
            return frozenset(self._indices.get(token[1], ())) & heard
        indexed = (
            2 < len(token) < 8
            and (token[0].isupper() or "α" <= token[0] <= "ω")
            and (token[1:].islower() or token[0].isascii() != token.isascii())
        )
        listed = self._phrases.get(folded(token[1:]), ()) if indexed else ()
        return frozenset(meaning for parts, meaning in listed if len(parts) == 1 and meaning in _INDICES) & heard


# Only these are written as the index of a symbol. With any meaning, “Star” would be S with the index “tar”.
_INDICES = frozenset(("reference", "applied", "nominal", "indication", "tested", "mean", "mpe"))
_loaded: list[Vocabulary] = []


def vocabulary() -> Vocabulary:
    return _loaded[0] if _loaded else load_vocabulary(None, [])


def load_vocabulary(stamp: object, additions: list[dict[str, Any]]) -> Vocabulary:
    _loaded[:] = [Vocabulary([tomllib.loads((FOLDER / FILE).read_text("utf-8")), *additions], stamp)]
    return _loaded[0]


def _items(listed: str) -> list[str]:
    return [item.strip() for item in listed.split(",") if item.strip()]


def _fits(part: str, token: str) -> bool:
    return token.startswith(part[:-1]) if part.endswith("*") else token == part


def with_per_cent_sign(text: str) -> str:
    """Where it is spelt out."""
    for word in vocabulary().words(text, frozenset(("per-cent",)))[::-1]:
        text = f"{text[: word.start]}%{text[word.end :]}" if word.meanings == {"per-cent"} else text
    return text


def without_serial_words(text: str) -> str:
    """The serial number that follows an “S/N” or a “№”."""
    for word in vocabulary().words(text, frozenset(("serial", "number")))[::-1]:
        if word.meanings and (text[word.end - 1] in "№#" or text[word.end : word.end + 1] in (" ", ".", ":")):
            return text[word.end :].lstrip(" .:№#") or text
    return text
