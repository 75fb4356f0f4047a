"""Sheets that leave an MPE out."""

import pytest

from engine.files.sheets.unattended import import_table
from engine.problems import InputError
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.presets import settle
from engine.procedures.conformity.study import ConformityStudy, MpeForm, Term, Uncertainty
from engine.study import fields

BLANK = ConformityStudy(uncertainty=Uncertainty(whole=Term(value="0.0001")))
DIAL = "Permissible span of error:,15 µm\n\nReference (mm),Reading (mm)\n0,0\n5,4.992\n9,9.006\n"
MARKED = "Max 15 kg,e = 5 g,Class III\n"


def balance(head, limits=(2.5, 5, 7.5), load=12000):
    """In class III with e = 5 g, the MPE is 2.5 g up to 2500 g, 5 g up to 10000 g, and 7.5 g above."""
    rows = "".join(f"{own},{own},{limit}\n" for own, limit in zip((100, 5000, 15000), limits, strict=True))
    repeats = f"Repeatability at {load} g\nNo.,Reading (g)\n1,{load + 2}\n2,{load + 3}\n"
    return f"Balance\n{head}\nWeighing\nLoad (g),Reading (g),MPE (g)\n{rows}\n{repeats}"


def taken(path, study=BLANK):
    found = import_table(path, SCHEMA)
    return adopt(study, found.imported("a", None, found.facts))


def refusal(study):
    with pytest.raises(InputError) as caught:
        evaluate(study)
    return " ".join(str(caught.value).split())


def test_a_limit_on_the_range_alone_says_what_to_type(run, sheet):
    assert "enter 0.015 mm: no error can then exceed the range" in refusal(taken(path := sheet(DIAL)))
    assert "enter 15 µm" in " ".join(run("conformity", path, "--u", 0.001)[2].split())
    assert "enter 0.02 mm" in " ".join(run("conformity", path, "--u", 0.001, "--error-range", 0.02)[2].split())


@pytest.mark.parametrize(
    ("limits", "load", "wanted"),
    [((2.5, 5, 7.5), 12000, 7.5), ((2.5, 5, 7.5), 10000, 5), ((5, 10, 15), 12000, 15), ((5, 10, 15), 2500, 5)],
)
def test_the_class_and_e_give_the_mpe_between_two_limits(sheet, limits, load, wanted):
    chosen = settle(BLANK, fields.put(BLANK, {"instrument.family": "balance"}))
    chosen = fields.put(chosen, {"instrument.grade": "III", "instrument.interval": "5", "instrument.unit": "g"})
    for head, study in ((MARKED, BLANK), ("", chosen)):
        result = evaluate(taken(sheet(balance(head, limits, load)), study))
        assert (list(result.limits.upper), describe(result).doubts) == ([*limits, wanted], [])


@pytest.mark.parametrize("head", ["", "Max 15 kg,e = 5 g\n"])
def test_no_step_is_guessed(sheet, head):
    text = refusal(taken(sheet(balance(head))))
    assert "±5 g at 5000 g and ±7.5 g at 15 000 g" in text.replace("15000", "15 000")
    assert "class and its interval e" in text


def test_limits_that_are_not_the_class_s_are_not_carried_on(sheet):
    study = taken(sheet(balance(MARKED, (2, 4, 6))))
    assert study.readings.column("mpe")[3:] == ("", "")
    assert "this point has no MPE" in refusal(fields.put(study, {"mpe.form": MpeForm.COLUMN}))
