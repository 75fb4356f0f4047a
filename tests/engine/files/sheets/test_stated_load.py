"""Tables whose one load stands above them."""

import pytest

from engine.files.sheets.unattended import import_table
from engine.problems import UserError
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import ConformityStudy, Term, Uncertainty

TABLE = "Position,Reading (g)\nCentre,200.01\nLeft,199.98\nRight,200.14\n"
FORM = """Весы:;ВТ-15
Max 15 кг;e = 5 г;Класс точности III

Таблица 1. Погрешность при взвешивании
Нагрузка, кг;Показания, кг
0,1;0,100
5;5,000
15;15,005

Таблица 2. Нецентральное нагружение (нагрузка 5 кг)
Положение;1;2;3
Показания, кг;5,000;5,005;4,990

Таблица 3. Сходимость. Масса гирь, кг: 12
№;Показания, г
1;12000
2;12006
3;12000
"""


def errors(results, path):
    return [own["error"] for own in results("conformity", path, "--mpe", 0.1, "--u", 0.01)["points"]]


@pytest.mark.parametrize(
    "caption",
    [
        "Eccentricity at a load of 200 g",
        "Test load:,0.2,kg",
        "Eccentricity (L = 200 g)\n",
        "Load (g):,200",
        "Гиря 200 г",
    ],
)
def test_each_position_is_judged_against_the_load(results, sheet, caption):
    assert errors(results, sheet(f"{caption}\n{TABLE}")) == pytest.approx([0.01, -0.02, 0.14])


@pytest.mark.parametrize(
    "caption",
    [
        "Max 200 g",
        "Load 500 g",
        "Load 200 g, then load 210 g",
        "Range of loads: 200 g",
        "Nominal 200 g, actual 199.97 g",
        "Load -200 g",
    ],
)
def test_no_load_is_guessed(sheet, caption):
    with pytest.raises(UserError):
        import_table(sheet(f"{caption}\n{TABLE}"), SCHEMA)


def test_a_column_of_the_standard_s_values_outranks_the_caption(results, sheet):
    path = sheet("Nominal 200 g\nActual (g),Reading (g)\n200.02,200.05\n199.97,199.99\n")
    assert sorted(errors(results, path)) == pytest.approx([0.02, 0.03])


def test_the_sheet_s_own_errors_are_checked_against_the_load(results, sheet):
    table = "Load 200 g\nPosition,Reading (g),Error (g)\nA,200.01,0.01\nB,199.98,-0.02\nC,200.04,0.04\nD,200.09,0.03\n"
    found = results("conformity", sheet(table), "--mpe", 0.1, "--u", 0.01)
    assert [own["code"] for own in found["doubts"]] == ["sheet-disagrees"]


def test_a_balance_s_whole_form(sheet):
    """In class III the MPE is e above 500 e, and 1.5 e above 2000 e."""
    found = import_table(sheet(FORM), SCHEMA)
    study = ConformityStudy(uncertainty=Uncertainty(whole=Term(value="0.1")))
    result = evaluate(adopt(study, found.imported("a", None, found.facts)))
    assert list(result.error) == pytest.approx([0, 0, 5, 0, 5, -10, 2])
    assert list(result.limits.upper) == [2.5, 5, 7.5, 5, 5, 5, 7.5]
    assert (result.outcome, describe(result).doubts, set(result.points.direction)) == (Outcome.FAIL, [], {""})


@pytest.mark.parametrize(("limit", "codes"), [("5", []), ("4", ["unused-column"])])
def test_one_table_s_limits_only_repeat_the_class_and_another_tests_the_repeatability(sheet, limit, codes):
    head = "Balance\nMax 15 kg,e = 5 g,Class III\nRepeatability limit:,7.5 g\n\n"
    weighing = f"Weighing\nLoad (g),Reading (g),MPE (g)\n100,100,2.5\n5000,5002,{limit}\n15000,15003,7.5\n\n"
    path = sheet(head + weighing + "Repeats at a load of 12000 g\nNo.,Reading (g)\n1,12002\n2,12003\n3,12002\n")
    found, study = import_table(path, SCHEMA), ConformityStudy(uncertainty=Uncertainty(whole=Term(value="0.5")))
    result = evaluate(adopt(study, found.imported("a", None, found.facts)))
    assert (list(result.limits.upper), list(result.spreads.value)) == ([2.5, 5, 7.5, 7.5], [1])
    assert [own.code for own in describe(result).doubts] == codes


def test_one_load_is_not_taken_for_sections_that_have_their_own(sheet):
    with pytest.raises(UserError):
        import_table(
            sheet("Reference 36 °C\nNo.,Reading (°C)\n1,36.1\n2,36.2\nReference 38 °C\n1,36.3\n2,36.3\n"), SCHEMA
        )
