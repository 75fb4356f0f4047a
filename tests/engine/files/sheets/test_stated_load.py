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


@pytest.mark.parametrize("first_above", [False, True])
@pytest.mark.parametrize("labels", [("No.", "1", "2"), ("Position", "Left", "Right")])
@pytest.mark.parametrize(
    "line", ["Load {} g", "Load:,{} g", "Load (g):,{}", "Test load,{} g", "Нагрузка {} г", "Eccentricity at {} g"]
)
def test_each_section_has_its_own_load(results, sheet, line, labels, first_above):
    header, one, two = f"{labels[0]},Reading (g)", *labels[1:]
    top = [line.format(100), header] if first_above else [header, line.format(100)]
    rows = [*top, f"{one},100.01", f"{two},100.03", line.format(105), f"{one},104.98", f"{two},105.14"]
    found = results("conformity", sheet("\n".join(rows)), "--mpe", 0.1, "--u", 0.1 / 4, "--judge", "each")
    assert [own["reference"] for own in found["points"]] == [100, 100, 105, 105]
    assert [own["error"] for own in found["points"]] == pytest.approx([0.01, 0.03, -0.02, 0.14])
    assert (found["verdict"], found["doubts"]) == ("fail", [])


def test_sections_are_points_of_one_series_whose_own_errors_are_checked(results, sheet):
    text = "No.,Reading (g),Error (g)\nLoad 0 g\n1,0.01,0.01\n2,0.01,0.01\nLoad 500 g\n1,500.02,0.02\n2,500.04,0.04\n"
    text += "Load 1 kg\n1,999.95,-0.05\n2,999.97,{}\n"
    options = ("--mpe", 0.1, "--u", 0.02, "--error-range", 0.08, "--spread", 0.03)
    found = results("conformity", sheet(text.format(-0.03)), *options)
    assert [own["error"] for own in found["points"]] == pytest.approx([0.01, 0.03, -0.04])
    assert ([own["value"] for own in found["error_ranges"]], found["doubts"]) == (pytest.approx([0.07]), [])
    found = results("conformity", sheet(text.format(0.09)), *options)
    assert [own["code"] for own in found["doubts"]] == ["sheet-disagrees"]


def test_a_long_table_s_middle_sections_have_their_loads(results, sheet):
    loads = range(100, 1100, 100)
    text = "".join(f"Load {own} g\n" + "".join(f"{n},{own + 0.02}\n" for n in range(1, 11)) for own in loads)
    assert errors(results, sheet(f"No.,Reading (g)\n{text}")) == pytest.approx([0.02] * 10)


@pytest.mark.parametrize(
    "line",
    ["After the repair", "Load 500 g", "Load 200 g (tolerance 0.01 g)", "Nominal 200 g actual 199.9 g", "Max 200 g"],
)
def test_no_section_s_load_is_guessed(sheet, line):
    with pytest.raises(UserError):
        import_table(sheet(f"Load 100 g\nNo.,Reading (g)\n1,100.1\n2,100.2\n{line}\n1,200.3\n2,200.3\n"), SCHEMA)


@pytest.mark.parametrize("line", ["Load,102", "102 g"])
def test_a_load_without_its_unit_or_its_name_is_not_passed_over(sheet, line):
    with pytest.raises(UserError):
        import_table(sheet(f"Load 100 g\nPosition,Reading (g)\nA,100.1\nB,100.2\n{line}\nA,102\nB,102\n"), SCHEMA)


def test_a_reading_at_a_reference_position_is_no_load(results, sheet):
    text = "Load 200 g\nPosition,Reading{}\nReference,200.08{unit}\nLeft,200.12{unit}\nRight,200.03{unit}\n"
    assert errors(results, sheet(text.format(" (g)", unit=""))) == pytest.approx([0.08, 0.12, 0.03])
    with pytest.raises(UserError):
        import_table(sheet(text.format("", unit=" g")), SCHEMA)
