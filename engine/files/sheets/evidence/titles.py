"""What a sheet's title block states of the instrument and the test. It is offered, for the user to confirm."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from engine.document.phrasing import typed
from engine.files.sheets.evidence.bounds import first_of_two, sizes_in
from engine.files.sheets.evidence.instrument import instrument_in
from engine.files.sheets.evidence.requirements import names_another_result, rows_around
from engine.files.sheets.evidence.worded_limits import THOUSANDS, of_degrees, sum_in, without_citation
from engine.files.sheets.numbers import is_number, unit_in
from engine.files.sheets.sheet import Date, Merge, Sheet
from engine.frozen import frozen
from engine.i18n import N_, NP_, _, speaking
from engine.instruments.classes import two_terms
from engine.instruments.designations import latin
from engine.instruments.kinds import Kind, kinds
from engine.text.numerals import parse, parse_range, split_suffix
from engine.text.vocabulary import FILLER, vocabulary
from engine.units.exact import is_convertible, is_signal
from engine.units.spelling import is_unit, same_unit

TITLES = {
    "type": N_("Instrument"),
    "kind": N_("Kind"),
    "sensor": N_("Sensor"),
    "grade": N_("Class"),  # one of the kind's own, which is no per cent of the span
    "serial": N_("Serial number"),
    "range": N_("Range"),
    "output": N_("Output"),
    "class": N_("Accuracy class"),
    "interval": N_("Verification interval e"),
    "mpe": N_("MPE"),
    "mpe-of-span": N_("MPE: per cent of range"),
    "mpe-of-reading": N_("MPE: per cent of reading"),
    "mpe-of-setting": N_("MPE: per cent of the set value"),
    "mpe-sum": N_("MPE"),
    "mpe-larger": N_("MPE: the larger of"),
    "uncertainty": N_("Expanded uncertainty U"),  # with its k after a comma
    "standard-error": N_("The standard's error, for u_S"),
    "standard-uncertainty": N_("The standard's U, for u_S"),
    "date": N_("Date"),
    "conditions": N_("Conditions"),
    "standard": N_("Measurement standard"),
    "tester": N_("Tested by"),
    "approver": N_("Approved by"),
    "customer": N_("Customer"),
    "requirement": N_("Requirement"),
    "method": N_("Test method"),
    "maker": N_("Manufacturer"),
    "registry": N_("Registry number"),
    "occasion": N_("Kind of verification"),
    "number": N_("Report number"),
    "form": N_("Form"),
    "remarks": N_("Remarks"),
    "cold-junction": N_("Cold junction"),
    "hysteresis": N_("Hysteresis limit"),
    "spread": N_("Limit on the range of a point's readings"),
    "deviation": N_("Limit on the standard deviation"),
    "error-range": N_("Limit on the largest error minus the least"),
    "centre": N_("Limit on the difference from the centre"),
    "steps": N_("Steps of the MPE"),
    "inspection": "",  # its key goes on with the answer and a number
}
_DETAILS = ("registry", "occasion", "customer", "method", "maker", "remarks")  # of the report, and not of the study
UNIT, CORRECTION = "unit", "correction"  # found too, but not offered
_HEARD = frozenset(
    (
        *("title-type", "title-standard", "title-tester", "title-approver", "title-later", "title-test"),
        *("serial", "range", "class", "date", "ambient"),
        *("temperature", "condition", "mpe", "span", "relative", "unit", "correction", "number", FILLER),
        *(f"title-{key}" for key in (*_DETAILS, "cold-junction")),
        *("hysteresis", "scatter", "error-range", "centre", "difference", "upper", "error", "additional"),
    )
)
_NO_REDUCED_ERROR = ("m", "kg", "L")  # a whole class of such measures is no per cent of their span
_OCCASIONS = {"initial": NP_("verification", "initial"), "periodic": NP_("verification", "periodic")}
_TOP = 6  # rows, below which a certificate with a number is likelier the standard's
_ROWS = 60  # above the tables
_INTERVAL = re.compile(r"(?<!\w)[eе]\s*[=:]\s*(?:d\s*[=:]\s*)?(\d[\d.,]*\s*[^\W\d]*)")
_CAPACITY = re.compile(r"(?<!\w)(?:Max|Мах|НПВ)\s*[=:]?\s*(\d[\d., ]*[^\W\d]+)")
_MARKING = re.compile(
    r"(?:.*\s(?=[eе]))?([eе](?:\s*=\s*d)?|Max|Мах|НПВ)(?:,\s*([^\W\d]+))?\s*[=:]?"
)  # its value follows
COVERAGE = re.compile(r"(?<!\w)[kк]\s*=\s*(\d(?:[.,]\d+)?)")
_OF_THE_WHOLE_U = frozenset(("uncertainty", "expanded", "measurement", FILLER))
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}")


@frozen
class Fact:
    key: str
    text: str
    row: int
    is_sure: bool = True  # otherwise it waits for the user's tick

    @property
    def parts(self) -> dict[str, str]:
        """As a procedure takes it. A sum is given by its terms, under the keys of their columns."""
        if self.key.startswith("standard-"):
            size, _comma, k = self.text.partition(", k = ")
            terms = sum_in(size) | {"k": k.replace(",", ".")}
            return {f"standard.{key}": own for key, own in terms.items()} | {self.key: self.text}
        if self.key == "mpe-larger":
            return sum_in(self.text.replace("; ", " + ")) | {self.key: self.text}
        return sum_in(self.text) if self.key == "mpe-sum" else {self.key: self.text}

    def __str__(self) -> str:
        if self.key.startswith("inspection"):
            return self.text
        if self.key == "form":
            return _("Form: the protocol of a verification")
        if self.key == "class" and two_terms(self.text):
            return _("Accuracy class {grade}: the MPE is c/d of GOST 8.401").format(grade=self.text)
        if self.key == "class" and parse(self.text):
            return _("Accuracy class {grade}: the MPE is {grade} % of the span").format(grade=typed(self.text))
        text = self.text.replace(" MPE", f" {_('MPE')}") if self.key == "hysteresis" else self.text
        return f"{_(TITLES[self.key])}: {_(kinds()[text].title) if self.key == 'kind' else typed(text)}"


def is_a_figure(key: str) -> bool:
    """Whether such a fact is one that a standard has too."""
    return key.startswith("mpe") or key == "uncertainty"


def facts_in(sheet: Sheet, tables: Sequence[Merge], of_the_standard: Collection[int] = ()) -> list[Fact]:
    """The first of each kind, from the cells outside these tables. Some rows may hold the standard's figures."""
    found: dict[str, Fact] = {}
    conditions, tags, heading = [], [], -1
    for row, placed in rows_around(sheet, tables):
        cells = list(placed.values())
        if row == heading + 1 > 0 and len(cells) == 1 and ":" not in cells[0] and cells[0].count(" ") > 1:
            found.setdefault("remarks", Fact("remarks", cells[0], row))
        if len(cells) == 1 and cells[0].count(" ") < 3 and vocabulary().said(cells[0], frozenset(("title-remarks",))):
            heading = -1 if cells[0].partition(":")[2].strip() else row
        for key, text in (
            *_heading(" ".join(cells[:2]) if row < _TOP and not re.search(r"\d", cells[0]) else cells[0]),
            *stated_in(cells),
            *_uncertainty(cells),
            *_larger(cells),
            *_function(cells),
        ):
            if row in of_the_standard and is_a_figure(key):
                continue
            if key == "range" and key in found and _is_output(text, found[key].text):
                key = "output"
            if key == "tag":
                tags.append(Fact("serial", text, row))
                continue
            if key == "conditions":
                conditions.append(text)
            if key == "type" and key in found and row <= found[key].row + 2 and text not in found[key].text:
                found[key] = Fact(key, f"{found[key].text} {text}", found[key].row)  # a name, and then its model
            found.setdefault(key, Fact(key, text, row))
    if conditions:
        found["conditions"] = Fact("conditions", "; ".join(conditions[:5]), found["conditions"].row)
    return [*found.values(), *tags[: "serial" not in found]]


def with_instrument(facts: Sequence[Fact], sheet: Sheet, first_row: int, unit: str) -> list[Fact]:
    """With the kind that is named above the table's `first_row`, and a class only where its meaning is known."""
    rows = (sheet.rows[row][:60] for row in range(min(first_row, _ROWS)))
    lines = (cells for row in rows if (cells := [cell for cell in row if cell]))
    texts = (" ".join(cells) for cells in lines if "standard" not in dict(stated_in(cells)))
    found = {fact.key: fact for fact in facts}
    row = found["type"].row if "type" in found else 0
    found |= {key: Fact(key, text, row) for key, text in instrument_in(texts, unit)}
    if stated := found.pop("class", None):
        kind = kinds()[found["kind"].text] if "kind" in found else Kind("")
        is_a_name = stated.text.isdecimal() and any(is_convertible(unit, own) for own in _NO_REDUCED_ERROR) and unit
        if is_a_name or (
            stated.text in kind.classes and ("sensor" in found or kind.settings.get("mpe.form") == "steps")
        ):
            found["grade"] = replace(stated, key="grade")
        elif "sensor" not in found and (
            stated.text.startswith("I") or two_terms(stated.text) or (parse(stated.text) and "range" in found)
        ):
            found["class"] = stated
    return sorted(found.values(), key=lambda fact: fact.row)


def _heading(text: str) -> Iterator[tuple[str, str]]:
    """Of a line such as “Verification report No. 114/26 of 21.12.2026”."""
    name, *rest = re.split(r"№|#|\b[Nn][Oo]\b\.?", text, maxsplit=1)
    words = vocabulary().words(name, frozenset(("title-report", "title-verification", *_OCCASIONS)))
    said = {meaning for word in words for meaning in word.meanings}
    if "title-report" in said and ":" not in name and len(words) < 7:
        yield from [("form", "verification")] * ("title-verification" in said)
        yield from (("occasion", _in_language_of(name, text)) for key, text in _OCCASIONS.items() if key in said)
        if rest and (number := re.match(r"\s*:?\s*(\S*\d\S*)", rest[0])):
            yield "number", number[1].rstrip(",")
            yield from (("date", own) for own in _DATE.findall(rest[0][number.end() :])[:1])


def _in_language_of(heading: str, text: str) -> str:
    with speaking("en" if heading.isascii() else "ru"):
        return _(text)


def _function(cells: Sequence[str]) -> Iterator[tuple[str, str]]:
    """What a meter was set to is a condition of the test, as in “Function: DC voltage, 60 V range”."""
    label, _colon, value = (f"{cells[0].rstrip(':')}: {''.join(cells[1:2])}").partition(":")
    if len(cells) < 3 and vocabulary().means(label, "title-function") and (value := value.strip(" :")):
        yield "conditions", f"{label}: {value[:80]}"


def _larger(cells: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Of “Accuracy: ±5 ppm or ±10 % of reading, whichever is greater”."""
    label, _sign, rest = " ".join(cells).partition("±")
    tail = next((word for word in vocabulary().words(rest, frozenset(("larger",))) if word.meanings), None)
    if tail and "mpe" in vocabulary().said(label, _HEARD) and not THOUSANDS.search(rest):
        terms = re.split(r"\s(?:or|или)\s+±?", rest[: tail.start].strip(" ,;("))
        yield from [("mpe-larger", "; ".join(terms))] * (len(sum_in(" + ".join(terms))) == len(terms) == 2)


def _uncertainty(cells: Sequence[str]) -> Iterator[tuple[str, str]]:
    """That of the whole measurement, where the line gives its unit and its k. A per cent is of the reading."""
    k, line = COVERAGE.search(" ".join(cells[:3])), COVERAGE.sub("", " ".join(cells[:3]))
    size = re.search(r"(?<![\w.,])\d[\d.,]*\s*[^\s\d(),;]+", line)
    words = vocabulary().words(line[: size.start()] if size else "", _OF_THE_WHOLE_U)
    is_whole = all(word.meanings or word.text in ("u", "k") for word in words)
    if k and size and is_whole and any("uncertainty" in word.meanings or "expanded" in word.meanings for word in words):
        unit = unit_in(size[0])
        is_clear = unit != "%" or "relative" in vocabulary().said(line[size.start() :], _HEARD)
        if unit and is_clear and not re.search(r"\d", line[size.end() :]):
            yield "uncertainty", f"{size[0]}, k = {k[1]}"


def _is_output(text: str, of_input: str) -> bool:
    """Whether a second range is a transmitter's signal, as in “0…250 kPa, 4…20 mA”."""
    units = [ends[2] if (ends := parse_range(own)) else "" for own in (text, of_input)]
    return is_signal(units[0]) and bool(units[1]) and not is_signal(units[1])


def stated_in(cells: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Of one row's filled cells. A label's value follows it in the same cell, or stands in the next."""
    place = 0
    while place < len(cells):
        cell, place = cells[place], place + 1
        if (marking := _MARKING.fullmatch(cell)) and place < len(cells) and cells[place][:1].isdecimal():
            value, unit, place = cells[place], marking[2] or "", place + 1
            if is_number(value) and not unit and place < len(cells) and is_unit(cells[place]):
                unit, place = cells[place], place + 1
            cell = f"{marking[1]} = {value} {unit * is_number(value)}"
        parts = [part.strip() for part in re.split(r"[;\n]|,(?=\s)", cell) if part.strip()]
        if len(parts) > 1 and vocabulary().means(parts[-1], "at-most"):  # it ends the label
            parts[-2:] = [" ".join(parts[-2:])]
        unit = parts.pop() if len(parts) > 1 and is_unit(parts[-1]) else ""
        for index, part in enumerate(parts):
            label, value, meanings = _split(part)
            if (label.endswith(":") or label == cell) and meanings == {"title-remarks"}:
                rest = [cell.partition(":")[2].strip(), *cells[place:]]
                yield from [("remarks", " ".join(filter(None, rest)))] * bool(re.search(r"[^\W_]", "".join(rest)))
                return
            if "title-standard" in meanings and "correction" not in meanings:
                # All that follows is the standard's: its serial number, its range, its class.
                end = next((at for at in range(place + 1, len(cells) - 1) if is_of_the_test(cells[at])), len(cells))
                rest = [value, *parts[index + 1 :], *cells[place:end]]
                yield from (
                    [("standard", ", ".join(filter(None, rest)).replace(":,", ":"))]
                    * any(rest)
                    * bool(label.endswith(":") or not value or len(label) < 12)
                )
                yield from stated_in(cells[end:])
                return
            if (
                meanings
                and not value
                and index == len(parts) - 1
                and place < len(cells)
                and not cells[place].endswith(":")
            ):
                value, place = cells[place], place + 1
                if place < len(cells) and _gives_way(value, cells[place], meanings):
                    value, place = cells[place], place + 1
                if is_number(value) and place < len(cells) and is_unit(cells[place]):
                    unit, place = cells[place], place + 1
            yield from _facts(label, value.strip(), meanings, unit if index == len(parts) - 1 else "", part)


def _gives_way(value: str, following: str, meanings: frozenset[str]) -> bool:
    """The room's required range does to its actual figure, and a post or a blank line to a name."""
    if meanings & {"title-tester", "title-approver"}:
        return not value[0].isupper() and following[0].isupper() and not is_of_the_test(following)
    is_required = not is_number(value) and bool(parse_range(value) or "±" in value)
    return bool(meanings & {"ambient", "temperature"}) and is_required and is_number(following)


def is_of_the_test(cell: str) -> bool:
    """Whether it is a label that cannot be about the standard."""
    return vocabulary().means(cell, "date", "title-tester", "title-customer", "ambient", "temperature")


def _split(text: str) -> tuple[str, str, frozenset[str]]:
    """A label, its value, and the label's meanings."""
    label, colon, value = text.partition(":") if not re.match(r"[^:]*\d:\d", text) else (text, "", "")
    words = vocabulary().words(label, _HEARD)
    known = [word for word in words if word.meanings - {FILLER, "number"}]
    meanings = frozenset(meaning for word in known for meaning in word.meanings)
    if colon or not known:
        return label + colon, value.strip(), meanings
    end = known[0].end
    for word in (word for word in words if word.start >= end):
        # The label runs on to the first figure or capital: “Accuracy class of the gauge 1.5”.
        if not word.meanings and not (label[word.start : word.end].islower() and len(word.text) > 1):
            break
        if word.meanings == {FILLER} and re.match(r"\s*[-+−]?\d", label[word.end :]) and "range" in meanings:
            break
        end = word.end
    own = frozenset(meaning for word in known if word.end <= end for meaning in word.meanings)
    return label[:end], label[end:].lstrip(" .№#=–—").removeprefix("- "), own


def _facts(label: str, value: str, meanings: frozenset[str], unit: str, whole: str) -> Iterator[tuple[str, str]]:
    sized = f"{value} {unit}" if unit and not re.search(r"[^\W\d]$|%$", value) else value
    if interval := _INTERVAL.search(f"{whole} {value}" if not whole.endswith(value) else whole):
        yield "interval", interval[1].strip()
    if (capacity := _CAPACITY.search(whole)) and parse_range(capacity[1]):
        yield "range", capacity[1]
    if meanings & {"title-later", "title-test"} or not re.search(r"[^\W_]", value if meanings else whole):
        return
    if (
        meanings & {"hysteresis", "scatter", "centre", *["error-range"] * ("±" not in value)}
        or {"mpe", "additional"} <= meanings
    ):
        return
    if {"mpe", "difference"} <= meanings and "±" not in value:  # of two readings, perhaps
        return
    if "mpe" in meanings and (names_another_result(label) or _follows_a_result(label, value)):
        return
    meanings |= {"mpe"} if {"upper", "error"} <= meanings and value[:1] == "±" else set()  # “Max. error: ±8 µL”
    meanings |= {"mpe"} if _limits_the_error(label) else set()
    if "title-cold-junction" in meanings:
        digits, own = split_suffix(sized)
        yield from [("cold-junction", digits)] * (parse(digits) is not None and same_unit(own or "°C", "°C"))
    elif "correction" in meanings:
        yield from [(CORRECTION, f"{label} {sized}")] * bool(re.search(r"[1-9]", value) and is_number(value))
    elif (label.endswith(":") or whole == label) and (
        keys := [key for key in _DETAILS[:-1] if f"title-{key}" in meanings]
    ):
        yield keys[0], value
    elif "serial" in meanings:
        yield "tag" if vocabulary().said(label, frozenset(("tag", "serial-proper"))) == {"tag"} else "serial", value
    elif "title-approver" in meanings and "title-tester" not in meanings:
        yield from [("approver", value.strip("_/ "))] * (label.endswith(":") or whole == label)
    elif "class" in meanings:
        grade = latin(value.split()[0].strip("()"))
        yield from [("class", grade)] * bool(parse(grade) or two_terms(grade) or re.fullmatch("I{1,4}|AA|[ABC]", grade))
    elif "mpe" in meanings and (named := re.search(r"\b(?:class|класс)\s+(AA|[ABC123])\b", value, re.IGNORECASE)):
        yield "class", named[1].upper()
    elif "mpe" in meanings:
        is_of_setting = vocabulary().said(sized, frozenset(("of-setting",)))
        yield from [("requirement", value)] * _is_a_requirement(label, value)
        for form, size in limit_in(_less_its_words(without_citation(sized)), meanings):
            yield "mpe-of-setting" if is_of_setting and form == "mpe-of-reading" else form, size
        terms = sized if of_degrees(sized) else without_citation(value)
        yield from [("mpe-sum", terms)] * (len(sum_in(terms)) > 1 and not THOUSANDS.search(terms))
    elif "range" in meanings:
        yield from [("range", sized)] * (parse_range(sized) is not None)
    elif "date" in meanings:
        yield from [("date", value)] * (isinstance(value, Date) or bool(re.search(r"\d{4}|\d\d\.\d\d", value)))
    elif meanings & {"ambient", "temperature", "condition"}:
        name = "" if meanings == {"condition"} else label.rstrip(":")
        yield from [("conditions", f"{name} {typed(sized)}".strip())] * bool(
            re.match(r"\W*(?:[^\W\d]+\W+)?\d" if name else r".*(?<!\w)\d", value) and len(value) < 80
        )
    elif "unit" in meanings:
        yield from [(UNIT, value)] * is_unit(value)
    elif meanings & {"title-tester", "title-type"} and (label.endswith(":") or whole == label):
        yield "tester" if "title-tester" in meanings else "type", value.strip("_/ ")
        tail = re.search(r"\s([-−(]?\d.*)", value)  # “Gauge 0…10 bar”
        if tail and (ends := parse_range(tail[1])) and is_unit(ends[2]) and not is_number(tail[1]):
            yield "range", tail[1]
    elif (ends := parse_range(whole)) and is_unit(ends[2]) and not is_number(whole):
        yield "range", whole
    elif stated := re.search(r"(?:\sin|\sв)\s+(\S+?)[.)]?$", whole):
        yield from [(UNIT, stated[1])] * is_unit(stated[1])


def _limits_the_error(label: str) -> bool:
    """With other words between, as in “Limit of the relative error”."""
    said = vocabulary().said(label, frozenset(("limit", "error")))
    return len(said) == 2 and vocabulary().means(label, "limit", "error", "relative", "span", "measurement")


def _follows_a_result(label: str, value: str) -> bool:
    """As the limit does in “The pointer stays 1.8 mm off, with 0.5 mm allowed”."""
    start = next((word.start for word in vocabulary().words(label, frozenset(("mpe",))) if word.meanings), 0)
    return bool(first_of_two(f"{label[:start]} {value}")) and any(unit for _digits, unit in sizes_in(label[:start]))


def _is_a_requirement(label: str, value: str) -> bool:
    """A document or a sentence, and not the bare figure of a limit."""
    return vocabulary().means(label, "title-requirement") and value[:1].isalpha()


def _less_its_words(value: str) -> str:
    """The limit of “Every reading within ±4 %”, unless the words before it may be of something else."""
    lead, sign, rest = value.partition("±")
    is_plain = vocabulary().means(lead, "indication", "error", "inside", "shall", "at-most", "instrument")
    return sign + rest if sign and is_plain else value


def limit_in(value: str, meanings: frozenset[str]) -> Iterator[tuple[str, str]]:
    """Only a limit of one term is offered. A per cent must say what it is of."""
    found = re.fullmatch(r"(?:±|\+/?-)?\s*(\d[\d.,]*)\s*(%?)(.*)", value)
    if not found or re.search(r"[\d+]", re.sub(r"(?<=[^\W\d])[23²³]", "", found[3])):
        return
    said = meanings.union(*(word.meanings for word in vocabulary().words(found[2] + found[3], _HEARD)))
    if not found[2] and (not found[3] or unit_in(value)):
        yield "mpe", f"{found[1]} {found[3].strip()}".strip()
    elif found[2] and len(said & {"span", "relative"}) == 1:
        yield "mpe-of-span" if "span" in said else "mpe-of-reading", found[1]
