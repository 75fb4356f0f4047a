import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from engine.procedures.bias.study import Treatment
from engine.procedures.nested import design
from engine.procedures.nested.study import Data, Level, Method, Order, Use
from engine.stats.variances import anova
from engine.stats.variances.components import interval
from engine.study.table import Table
from tests.support import computed, example, linked, made, read_csv, refused, rows_of, said, shared, table

DAYS = [(1, 1, 1), (1, 1, 3), (1, 2, 5), (1, 2, 7), (2, 1, 11), (2, 1, 13), (2, 2, 15), (2, 2, 17)]


def study(rows, names="run day", extra="", **changes):
    header = " ".join(f"level{depth + 1}" for depth in range(len(names.split()))) + " value " + extra
    return made("nested", **{"levels": tuple(map(Level, names.split())), "readings": rows_of(header, *rows)} | changes)


def result(*arguments, **changes):
    return computed("nested", study(*arguments, **changes))


@pytest.mark.parametrize("name", ["AtmWtAg", "SiRstv", *(f"SmLs0{n}" for n in range(1, 10))])
def test_twelve_digits_on_the_nist_sets(results, name):
    (answer,) = [row for row in read_csv("reference/strd/answers.csv") if row["dataset"] == name]
    between, within = results("nested", shared(f"reference/strd/{name}.csv"), "--levels", "group", "--value", "value")[
        "anova"
    ]
    found = [between["dof"], between["ss"], between["ms"], between["f"], within["dof"], within["ss"], within["ms"]]
    keys = ["df_between", "ss_between", "ms_between", "F", "df_within", "ss_within", "ms_within"]
    assert found == approx([float(answer[key]) for key in keys], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "levels", "value", "method", "variances", "within"),
    [
        ("vca_ep05a2_1_unbalanced", "day,run", "y", "anova", [0.278178, 0.875624, 2.118229], 1e-6),
        ("vca_ep05a2_1_unbalanced", "day,run", "y", "reml", [0.28355, 0.90581, 2.06774], 1e-3),
        ("vca_ep05a2_2_unbalanced", "day,run", "y", "anova", [1.425126, 3.478988, 3.906936], 1e-6),
        ("vca_ep05a2_2_unbalanced", "day,run", "y", "reml", [1.62663, 3.24912, 3.85555], 1e-3),
        ("vca_ep05a3_ms_1_unbalanced", "site,day", "y", "anova", [0.785705, 0.396764, 2.061709], 1e-6),
        ("lme4_pastes", "batch,cask", "strength", "anova", [1.657, 8.434, 0.678], 5e-4),
        ("lme4_pastes", "batch,cask", "strength", "reml", [1.657, 8.434, 0.678], 5e-4),
    ],
)
def test_published_components(results, name, levels, value, method, variances, within):
    found = results("nested", shared(f"reference/{name}.csv"), "--levels", levels, "--value", value, "--method", method)
    assert found["variances"] == approx(
        dict(zip([*levels.split(","), "residual"], variances, strict=True)), abs=within, rel=within
    )


def test_four_levels_of_real_data():
    names = "lot calibration day run"
    rows = [
        [row[key] for key in (*names.split(), "y")]
        for row in read_csv("reference/vca_realdata.csv")
        if row["PID"] == "1"
    ]
    assert result(rows, names).variances == approx([1.431413, 0.036431, 0.036123, 0.025228, 0.061443], abs=1e-6)


def test_gum_h5_from_daily_summaries():
    rows = [
        (row["day"], row["mean_V"], f"{row['sd_uV']}e-6", row["n"])
        for row in read_csv("reference/gum_h5_zener_daily_summary.csv")
    ]
    found = result(rows, "day", "s n", data=Data.SUMMARIES).components.anova
    assert 1e6 * np.sqrt(found.ms / [5, 1]) == approx([57, 85], abs=0.5)
    assert (found.test(0)[0], *found.dof) == approx((2.25, 9, 40), abs=0.015)


def test_clause_8_from_the_printed_mean_squares():
    days, bias, budget = example("iso-21749-clause-8")
    assert days.components.anova.dof.tolist() == [1, 10, 44]
    assert days.variances == approx([0.00019867, 0.00048668, 0.0008046], abs=5e-9)
    assert (bias.correction, bias.u) == approx((0.03927, 0.00511664), abs=5e-9)
    assert (budget.u, budget.k, budget.k * budget.u) == approx((0.0389375, 2.10982, 0.08215), rel=2e-5)
    assert budget.dof == approx(17.33, abs=5e-3)
    assert "U = 0.082 Ω·cm" in said("budget", budget)


def test_clause_8_from_nists_readings(results):
    path = "reference/nist_resistivity_probe2362.csv"
    found = results(
        "nested", shared(path), "--levels", "run,occasion", "--value", "resistivity_ohm_cm", "--fixed", "wafer"
    )
    assert {row["source"]: row["dof"] for row in found["anova"]} == {
        "run": 1,
        "occasion": 10,
        "wafer": 4,
        "residual": 44,
    }
    assert [found["anova"][row]["ms"] for row in (0, 1, 3)] == approx([0.00919834, 0.00323835, 0.00080462], abs=5e-9)

    rows = [(row["run"], row["occasion"], row["resistivity_ohm_cm"], row["wafer"]) for row in read_csv(path)]
    probes = [
        [row[key] for key in ("probe", "wafer", "run", "resistivity_ohm_cm")]
        for row in read_csv("reference/nist_resistivity_gauge_study.csv")
    ]
    bias = made(
        "bias",
        readings=rows_of("instrument artefact run value", *probes),
        instrument="2362",
        treatment=Treatment.CONSISTENT,
    )
    total = made(
        "budget", has_formula=False, readings=rows_of("name given link", ("a", "study", "days"), ("b", "study", "bias"))
    )
    for method in Method:
        budget = linked(
            days=("nested", study(rows, extra="standard", method=method)), bias=("bias", bias), total=("budget", total)
        )["total"]
        assert (budget.k * budget.u, int(budget.dof)) == (approx(0.082, abs=5e-4), 17)


@pytest.mark.parametrize("relabel", [lambda run, day: day, lambda run, day: 2 * run + day])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1e9, 0), (1, 10**14)])
def test_labels_order_scale_and_shift(relabel, scale, shift):
    rows = random.Random(1).sample([(run, relabel(run, day), value * scale + shift) for run, day, value in DAYS], 8)
    for method in Method:
        found = result(rows, method=method)
        assert found.components.anova.ss / scale**2 == approx([200, 32, 8])
        assert found.variances / scale**2 == approx([46, 7, 2], rel=1e-5)
        assert found.components.anova.test(0) == approx((12.5, stats.f.sf(12.5, 1, 2)))


@pytest.mark.parametrize("method", Method)
def test_degenerate_data(method):
    flat = result([(1, 2), (1, 2), (2, 100), (2, 100)], "day", method=method)
    assert (flat.variances.tolist(), flat.components.anova.test(0)) == ([4802, 0], (math.inf, 0))
    alike = result([(1, 1), (1, 3), (2, 1), (2, 3)], "day", method=method)
    assert (alike.components.anova.raw[0], alike.variances[0], interval(alike.components.anova, 0)[0]) == (-1, 0, 0)
    assert "came out negative (−1), and was set to 0" in said("nested", alike)
    assert result([(1, 0.1)] * 3 + [(2, 0.1)] * 3, "day", method=method).u == 0


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([(1, 1, 1), (1, 2, 2), (2, 1, 3)], "repeatability cannot be estimated: no “day”"),
        (DAYS[:4], "“run” cannot be estimated: there is only one"),
        (DAYS[:2] + DAYS[4:6], "“day” cannot be told from that of “run”"),
    ],
)
def test_a_design_that_cannot_give_a_component_says_which(rows, cause):
    assert cause in refused("nested", study(rows))["readings"]


def test_missing_and_excluded_readings_are_listed_and_a_lost_label_is_refused():
    found = result([*DAYS, (2, 2, ""), (1, 1, 99, "dropped it")], extra="excluded")
    assert found.variances == approx([46, 7, 2])
    assert "the rest were used: row 9. Excluded by the user: row 10" in said("nested", found)
    assert refused("nested", study([*DAYS, (2, "", 5)])) == {(8, "level2"): "the reading needs this label"}


def test_averaging_and_inhomogeneity():
    found = result(DAYS, levels=(Level("run", averaged="2"), Level("day", averaged="2")), repeats=Level(averaged="2"))
    assert (found.u**2, found.dof) == approx((200 / 8, 1))
    single = result(DAYS)
    assert (single.u**2, single.dof) == approx((55, 55**2 / (50**2 + 4**2 / 2 + 1 / 4)))
    assert result(DAYS, method=Method.REML).dof == approx(single.dof, rel=1e-4)
    items = [(item, value) for item, values in enumerate([(1, 3), (5, 7), (9, 11)]) for value in values]
    for use, variance in ((Use.ONE_ITEM, 15), (Use.ITEMS_MEAN, 5), (Use.LOT, 20)):
        assert result(items, "item", use=use).u ** 2 == approx(variance)


def unbalanced(seed):
    chance = random.Random(seed)
    rows = []
    for gauge in "AB":
        for run in range(3):
            run_effect = chance.gauss(0, 2)
            for day in range(chance.randint(2, 3)):
                day_effect = chance.gauss(0, 1.5)
                rows += [
                    (run, day, round(50 * w + run_effect + day_effect + chance.gauss(0, 1), 3), w, gauge)
                    for w in (0, 1, 1, 2)
                    if chance.random() < 0.85
                ]
    return rows


@pytest.mark.parametrize("seed", range(3))
def test_a_fixed_effect_and_pooling_against_whole_matrices(seed):
    rows = unbalanced(seed)
    y = np.array([row[2] for row in rows])

    def dummies(*fields):
        keys = [tuple(row[field] for field in fields) for row in rows]
        return np.array([[key == other for other in sorted(set(keys))] for key in keys], dtype=float)

    fixed, effects = dummies(4, 3), [dummies(4, 0), dummies(4, 0, 1), dummies(4, 0, 1, 3), np.eye(len(y))]
    hats = [(x := np.hstack([fixed, *effects[:k]])) @ np.linalg.pinv(x) for k in range(5)]
    forms = np.diff(hats, axis=0)
    expected = np.linalg.solve(
        [[np.trace(z.T @ form @ z) for z in effects] for form in forms], [y @ form @ y for form in forms]
    )
    assert result(rows, extra="standard gauge").components.anova.raw[1:] == approx(expected)

    def deviance(variances):
        inverse = np.linalg.inv(sum(v * z @ z.T for v, z in zip(variances, effects, strict=True)))
        inner = fixed.T @ inverse @ fixed
        left = y - fixed @ np.linalg.solve(inner, fixed.T @ inverse @ y)
        return np.linalg.slogdet(inner)[1] - np.linalg.slogdet(inverse)[1] + left @ inverse @ left

    best = optimize.minimize(deviance, [2, 2, 1, 1], bounds=[(0, None)] * 3 + [(0.01, None)], tol=1e-12).x
    assert result(rows, extra="standard gauge", method=Method.REML).variances == approx(best, rel=2e-3, abs=1e-4)


def test_pooling_is_the_mean_of_equal_experiments():
    rows = [(*row, "A") for row in DAYS] + [(run, day, 3 * value + 500, "B") for run, day, value in DAYS]
    found = result(rows, extra="standard", pool_standards=True)
    assert found.variances == approx([5 * 46, 5 * 7, 5 * 2])
    assert found.apart["B"] == approx([9 * 46, 9 * 7, 9 * 2])


def test_the_intervals_cover_about_as_often_as_they_say():
    chance, true = np.random.default_rng(4), np.array([0.5, 1.0, 1.0])
    design_ = anova.balanced([4, 3, 2], [1, 1, 1])
    covered = np.zeros(3)
    for _trial in range(600):
        sample = replace(design_, ss=design_.expected @ true * chance.chisquare(design_.dof))
        covered += [low <= true[row] <= high for row in range(3) for low, high in [interval(sample, row)]]
    assert covered / 600 == approx(0.955, abs=0.03)  # one that would end at zero is widened


@pytest.mark.parametrize(("staggered", "dof"), [(False, [4, 10, 15]), (True, [4, 5, 5])])
def test_a_planned_design_gives_the_degrees_of_freedom_that_it_promised(staggered, dof):
    planned = made(
        "nested",
        levels=(Level("run", "5"), Level("day", "3")),
        repeats=Level(count="2"),
        staggered=staggered,
        order=Order.RANDOM,
    )
    sheet = design.empty_sheet(planned)
    assert sheet == design.empty_sheet(planned) != design.empty_sheet(replace(planned, seed="2"))
    filled = Table({**sheet.columns, **table(value=np.random.default_rng(1).normal(size=len(sheet))).columns})
    assert (
        computed("nested", replace(planned, readings=filled)).components.anova.dof.tolist()
        == design.checked_plan(planned).dof
        == dof
    )


@pytest.mark.parametrize(
    "content",
    [
        "Run,Day,Repeat 1,Repeat 2\n1,1,1,3\n,2,5,7\n2,1,11,13\n,2,15,17\nMean,,8,10\n",
        "Серия;День;1;2\n1;1;1;3\n1;2;5;7\n2;1;11;13\n2;2;15;17\n",
        "Run,Day 1,Day 2\n1,1,5\n1,3,7\n2,11,15\n2,13,17\n",
        "run,day,mean,s,n\n" + "".join(f"{run},{day},{value + 1},{2**0.5},2\n" for run, day, value in DAYS[::2]),
        "run,day,repeat,Сопротивление\n" + "".join(f"{run},{day},1,{value}\n" for run, day, value in DAYS),
    ],
)
def test_long_wide_and_summary_sheets(results, sheet, content, tmp_path):
    found = results("nested", sheet(content), "--report", tmp_path / "report.xlsx")
    assert (found["mean"], *found["variances"].values()) == approx((9, 46, 7, 2))
    assert results("nested", tmp_path / "report.xlsx")["variances"] == found["variances"]


def test_a_column_that_the_sheet_lacks_is_named(run, sheet):
    status, _output, errors = run("nested", sheet("run,y\n1,2\n"), "--levels", "run,oven", "--value", "y")
    assert (status, "“oven”" in errors) == (2, True)
