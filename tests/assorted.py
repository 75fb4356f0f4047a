"""A project with every procedure in several forms. What a user would type in it is Russian."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from engine.files.examples import translated
from engine.i18n import speaking
from engine.procedures.bias import study as bias
from engine.procedures.budget.study import Simulation, Sweep, Target, Trials
from engine.procedures.conformity import study as gauge
from engine.procedures.conformity.study import Component, Given, Scale, Term, Treatment
from engine.procedures.curve.study import Common, Way
from engine.procedures.evaluation.editing import waiving
from engine.procedures.global_risk.study import Acceptance
from engine.procedures.nested import study as nested
from engine.procedures.sampling.study import Design
from engine.procedures.shared.typed_or_linked import Supplied
from engine.procedures.topdown import study as top
from engine.project.entries import Details, Entry, Project
from engine.study.standards import Standard
from tests.evaluations import pressure_evaluation, repeated
from tests.support import gauge_table, made, rows_of, study, table


def crossed(header, counts, spreads, mean=50.0, seed=1):
    """A balanced design. The last count is of repeats, which have no column."""
    random, effects, rows = np.random.default_rng(seed), {}, []
    for place in product(*(range(1, count + 1) for count in counts)):
        parts = [effects.setdefault(place[: depth + 1], random.normal(0, s)) for depth, s in enumerate(spreads)]
        rows.append((*place[:-1], f"{mean + sum(parts):.3f}"))
    return rows_of(header, *rows)


def stated(*terms):
    return Component(Treatment.STATED, terms)


def _gauges():
    repeated = rows_of(
        "reference indication serial condition excluded",
        *(
            (load, f"{load + 0.01 * load + shift:.2f}", serial, "20 °С")
            for serial in ("А1", "А2")
            for load in (10, 50)
            for shift in (-0.1, 0.05, 0.2)
        ),
        (50, "57.5", "А2", "20 °С", "сбой питания"),
    )
    itemised = gauge.Uncertainty(
        True,
        standard=stated(Term(Given.EXPANDED, Scale.READING, "0.1")),
        indication=stated(Term(Given.RESOLUTION, value="0.01"), Term(Given.BOUND, value="0.02", note="дрожание")),
        repeatability=Component(Treatment.READINGS),
        conditions=Component(Treatment.IN_MPE),
    )
    yield (
        "Манометр",
        study(
            gauge_table(),
            mpe=600,
            u="105.5",
            rule="false-accept",
            instrument__unit="Па",
            instrument__kind="Манометр цифровой",
            instrument__serial="0417",
            hysteresis=gauge.HysteresisLimit(gauge.HysteresisForm.ABSOLUTE, "110.5"),
            rule__risk_percent="2.5",
        ),
    )
    yield (
        "Два прибора",
        study(
            repeated,
            mpe="0.65",
            rule="non-binary",
            uncertainty=itemised,
            instrument__unit="кг",
            rule__gate=True,
            rule__guard="0.83",
        ),
    )
    yield (
        "Класс точности",
        study(
            gauge_table(),
            u="40.5",
            rule="guard-band",
            mpe__form=gauge.MpeForm.SPAN,
            mpe__span_percent="0.05",
            mpe__multiplier="1.5",
            instrument__range_low="0",
            instrument__range_high="1000000.5",
            uncertainty__distribution=gauge.Distribution.STUDENT,
            uncertainty__dof="7.5",
        ),
    )
    yield (
        "Весы",
        study(
            table(reference=[0, 1000, 5000], indication=[0, 1000, 5002], added_load=["1.0", "0.6", "1.2"]),
            u="0.2",
            rule="false-reject",
            mpe__form=gauge.MpeForm.WEIGHING,
            instrument__interval="2",
            instrument__changeover=True,
            instrument__unit="г",
        ),
    )
    yield "Два из трёх", study(repeated, lower="-0.25", upper="0.6", u="0.05", rule="m-of-n", rule__required="2")


def _instruments():
    loop = {"instrument__unit": "мА", "transfer__input_unit": "кПа", "instrument__range_low": "0"}
    loop |= {"instrument__range_high": "40", "mpe__form": gauge.MpeForm.SPAN, "mpe__span_percent": "0.5"}
    readings = table(reference=[0, 10, 40], indication=["4.01", "12.05", "19.9"])
    whole = Term(value="0.0001", side=gauge.Side.INPUT)
    yield "Корень", study(readings, transfer__shape=gauge.Shape.ROOT, uncertainty__whole=whole, **loop)
    formula = {"transfer__shape": gauge.Shape.FORMULA, "transfer__formula": "4 + 16*sqrt((x + 1)/41)"}
    yield "Формула", study(readings, u="0.05", instrument__error_unit="кПа", **formula, **loop)
    curve = gauge.Transfer(gauge.Shape.TABLE, "кПа", table=table(input=[0, 10, 40], output=[4, 12, 20]))
    certificate = table(level=[0, 40], deviation=["0.01", "-0.03"], U=["0.002", "0.006"])
    yield (
        "Таблица",
        study(
            readings,
            transfer=curve,
            certificate=gauge.Certificate(True, gauge.States.ERRORS, certificate),
            uncertainty__whole=Term(Given.EXPANDED, Scale.CERTIFICATE),
            **loop,
        ),
    )
    series = {"up": ["0", "5.003", "10.004"], "down": ["0.002", "5.008", "10.005"]}
    rows = [
        (5 * place, f"{float(shown) + shift:.3f}", way, stage)
        for stage, shift in (("до регулировки", 0.1), ("после регулировки", 0))
        for way, own in series.items()
        for place, shown in enumerate(own)
    ]
    ends = {"instrument__range_low": "0", "instrument__range_high": "10", "calibration__sequence": gauge.Sequence.C}
    yield (
        "Регулировка",
        study(rows_of("reference indication direction condition", *rows), mpe="0.05", u="0.001", **ends),
    )


def _budgets():
    yield (
        "Сопротивление",
        made(
            "budget",
            formula="Н = U/I\nR = Н*cos(φ)",
            unit="Ом",
            paired=True,
            readings=rows_of(
                "name value unit given size",
                ("U", "", "В", "mean"),
                ("I", "", "мА", "mean"),
                ("φ", "1.04", "", "bound", "0.01"),
                ("U", "", "", "resolution", "0.001"),
            ),
            observations=table(
                U=["5.01", "4.99", "5.02", "4.98", "5.00"], I=["19.66", "19.64", "19.69", "19.62", "19.67"]
            ),
            simulation=Simulation(Trials.FIXED, "50000"),
        ),
    )
    yield (
        "Составляющие",
        made(
            "budget",
            has_formula=False,
            unit="мм",
            value="25.004",
            readings=rows_of(
                "name given size k sensitivity dof",
                ("эталон", "expanded", "0.002", "2.5"),
                ("температура", "bound", "0.5", "", "0.0003"),
                ("разброс", "standard", "0.0012", "", "", "9"),
            ),
            correlations=rows_of("first second r", ("эталон", "температура", "0.3")),
        ),
    )
    yield (
        "Счёт",
        made(
            "budget",
            formula="Р = Н*к + а*б*Н",
            readings=rows_of(
                "name value given size distribution beta inexactness",
                ("Н", "400", "count"),
                ("к", "1", "bound", "0.1", "trapezoidal", "0.5"),
                ("к", "", "standard", "0.01", "log-normal"),
                ("а", "0", "bound", "0.2", "inexact", "", "10 %"),
                ("б", "0", "standard", "0.2"),
            ),
            second_order=True,
            k_from_distribution=True,
            simulation=Simulation(Trials.FIXED, "20000", digits="1"),
            sweep=Sweep("Н", "100", "900", "5"),
            target=Target("к", "55"),
        ),
    )


def _curves():
    readings = table(x=[0, 10, 20, 30, 40, 50, 60], y=[0.12, 10.31, 20.74, 31.22, 41.95, 52.71, 63.8])
    sensor = {"readings": readings, "x_unit": "кПа", "y_unit": "мВ", "degree": "2"}
    yield "Градуировка", made("curve", **sensor, at="15.5; 70", predicts=True)
    yield (
        "Обратная задача",
        made(
            "curve",
            **sensor,
            u_x="0.02",
            u_y="0.04",
            common="0.05",
            common_in=Common.PERCENT_OF_X,
            inverse="40.5",
            offers=Way.INVERSE,
        ),
    )


def _comparisons():
    rows = [
        (load, load + 0.1 + shift * load, name)
        for name, shift in (("20 °С", 0), ("40 °С", 0.002), ("−10 °С", -0.004))
        for load in (10, 10, 50, 50)
    ]
    readings = rows_of(
        "reference indication condition",
        *((load, f"{shown + 0.01 * (n % 2):.2f}", name) for n, (load, shown, name) in enumerate(rows)),
    )
    weights = Standard(
        "1",
        "Гири",
        "17",
        "С-1",
        "01.02.2026",
        "01.02.2027",
        "г",
        "1",
        "100",
        "0.004",
        past=table(date=["01.02.2024", "01.02.2025", "01.02.2026"], value=[0, 0.002, 0.003], U=[0.004] * 3),
        drift_high="0.02",
    )
    usual = {"instrument__unit": "г", "circumstances__date": "01.06.2026", "mpe": 0.5, "u": 0.02}
    limit = gauge.Allowance(gauge.Measure.MPE, "1/4")
    yield (
        "Влияние температуры",
        study(
            readings,
            rule="rss",
            spread=gauge.Spread(limit, True),
            error_range=limit,
            change=gauge.Change(gauge.Comparison.BASE, "20 °С", limit, "10"),
            inspections=rows_of("item answer remark", ("Маркировка", "yes"), ("Пломбы", "n/a", "нет")),
            standards=(gauge.UsedStandard(weights),),
            **usual,
        ),
    )
    faults = rows_of(
        "reference indication condition detected", (50, 50.1, "покой"), (50, 50.2, "разряд"), (50, 53, "разряд", "yes")
    )
    change = gauge.Change(gauge.Comparison.FAULT, "покой", gauge.Allowance(gauge.Measure.ABSOLUTE, "1"))
    measured = Term(scale=Scale.MEASURED, value="0.05")
    yield "Помехи", study(faults, rule="method-6", change=change, uncertainty__whole=measured, **usual)


def _evaluation():
    with speaking("ru"):
        own = translated(repeated(pressure_evaluation()))
    tests = own.programme.tests[:4]
    own = replace(
        own, programme=replace(own.programme, tests=tests), runs=own.runs[:5] + own.runs[9:12] + own.runs[-1:]
    )
    own = replace(own, runs=(*own.runs[:-1], replace(own.runs[-1], modification="Исправлена термокомпенсация")))
    return waiving(own, tests[2], own.specimens[0], "образец отозван")


def _experiments():
    levels, readings = (
        (nested.Level("серия", "3"), nested.Level("день", "4", averaged="2")),
        crossed("level1 level2 value", (3, 4, 3), (0.5, 0.3, 0.1)),
    )
    yield "Серии и дни", "nested", made("nested", unit="Ом", levels=levels, readings=readings)
    holed = readings.with_cells([(4, "value", ""), (7, "excluded", "промах")])
    yield (
        "С пропусками",
        "nested",
        made("nested", levels=levels, readings=holed, method=nested.Method.REML, use=nested.Use.LOT),
    )
    yield (
        "Зонды",
        "bias",
        made(
            "bias", unit="мм", instrument="2", readings=crossed("instrument artefact value", (4, 6, 1), (0.2, 0.05, 0))
        ),
    )
    yield (
        "Разности",
        "bias",
        made("bias", data=bias.Data.DIFFERENCES, readings=crossed("run difference", (2, 5), (0.01, 0.05), 0)),
    )
    labs = crossed("level lab value", (2, 8, 3), (10, 0.4, 0.2))
    yield "Лаборатории", "interlab", made("interlab", unit="%", readings=labs)
    duplicates = crossed("target sample value", (8, 2, 2), (3, 1, 0.4))
    pairs, routine = table(first=["50.1", "48.0", "52.5"], second=["50.9", "53.5", "52.0"]), table(value=["49.5"])
    yield (
        "Пробы",
        "sampling",
        made(
            "sampling", unit="%", readings=duplicates, bias_bound="0.25", required="2.5", pairs=pairs, routine=routine
        ),
    )
    plans = crossed("target plan sample value", (6, 2, 2, 2), (3, 0.5, 1, 0.4))
    yield (
        "Планы",
        "sampling",
        made("sampling", design=Design.PLANS, readings=plans, bias_bound="0.1", logarithmic=True, population=True),
    )


def _methods():
    levels = rows_of(
        "level overall within", *((m, f"{0.2 + 0.03 * m:.2f}", f"{0.1 + 0.02 * m:.2f}") for m in (2, 4, 7, 10, 13))
    )
    slope = top.Effect(
        "время",
        top.EffectKind.SLOPE,
        "0.5",
        data=table(setting=[1, 2, 3, 4, 5], value=["9.0", "9.1", "9.1", "9.3", "9.4"]),
    )
    common = {
        "unit": "%",
        "method": "ГОСТ",
        "precision": top.MethodPrecision(top.Origin.TABLE, levels=levels),
        "readings": table(value=["9.1", "9.3", "9.2", "9.4", "9.0"]),
    }
    yield (
        "Клетчатка",
        "topdown",
        made(
            "topdown",
            **common,
            value="8.5",
            effects=(slope, top.Effect("сушка", top.EffectKind.BOUND, "0.2")),
            demonstration=top.Demonstration(certified="9.3", certified_expanded="0.15"),
            repeatability=top.Repeatability(results=crossed("material value", (2, 6), (1, 0.25), 8)),
            control=crossed("value", (12,), (0.3,), 9),
            routine=table(value=["3.5", "12.5"]),
        ),
    )
    yield (
        "Смещение велико",
        "lab-bias",
        made("lab-bias", **common, demonstration=top.Demonstration(certified="11.5", certified_expanded="0.15")),
    )
    yield (
        "Сравнение",
        "comparison",
        made("comparison", first=Supplied(u="0.25", dof="9"), second=Supplied(u="0.15", dof="20")),
    )
    grid = crossed("level1 level2 value", (5, 3, 2), (3, 0.1, 0.2))
    names = (nested.Level("деталь"), nested.Level("оператор"))
    yield "Операторы", "nested", made("nested", crossed=True, levels=names, readings=grid, tolerance="8.5")
    yield (
        "Операторы порознь",
        "nested",
        made("nested", crossed=True, levels=names, readings=grid, pool_interaction=False),
    )
    cells = crossed("level1 standard value", (4, 3, 2), (1, 0.5, 0.2))
    yield "Образцы", "nested", made("nested", levels=(nested.Level("день"),), readings=cells)
    yield "Достижимый предел", "attainable-mpe", made("attainable-mpe", link="Класс точности")
    yield "Нужный эталон", "standard-needed", made("standard-needed", unit="Па", mpe="600.5", indication="9.1")
    yield (
        "Риски",
        "global-risk",
        made(
            "global-risk",
            lower="-0.2",
            upper="0.2",
            mean="0",
            s="0.12",
            measurement=Supplied(u="0.04"),
            acceptance=Acceptance.TARGET,
        ),
    )
    yield "Одна точка", "conformity-point", study(error="300.5", mpe=500, u=180)


@cache
def assorted():
    """Each study's id is its name."""
    studies = [
        *((name, "conformity", each) for name, each in (*_gauges(), *_instruments(), *_comparisons())),
        *((name, "budget", each) for name, each in _budgets()),
        *((name, "curve", each) for name, each in _curves()),
        ("Испытания типа", "evaluation", _evaluation()),
        *_experiments(),
        *_methods(),
    ]
    details = Details(number="17/26", customer="ООО «Прибор»", approved_by="Начальник лаборатории")
    return Project(tuple(Entry(name, key, each, name, details) for name, key, each in studies), details)
