"""Guardband's speed, each figure beside a baseline measured in the same run.

Every measurement is a process of its own. With no screen, the window's figures use Qt's offscreen platform.
Words after `benchmark` choose the lines whose titles contain them.
"""

import compileall
import importlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[0] = str(ROOT)  # in place of this folder, whose modules have common names

# A title, its probe, and the most that is allowed: times the baseline, megabytes, or growth.
TARGETS = (
    ("Launch to the home page", "launch.", 2, "×"),
    ("Launch to a gauge check's verdict", "launch.gauge-run", 4, "×"),
    ("Launch to a budget's result", "launch.ea-4-02", 4, "×"),
    ("Drag frame, 100 points", "frames.drag", 2.5, "×"),
    ("Drag frame, the mean", "frames.mean_drag", 3, "×"),
    ("Drag frame, forced repaint", "frames.forced_drag", 3, "×"),
    ("Typed reading, 100 points", "frames.typed", 4, "×"),
    ("Typed reading, forced repaint", "frames.forced_typed", 4, "×"),
    ("An edit under 20 linked studies", "window.chain", 1.5, "×"),
    ("Memory, an example open", "window.memory", 250, "MB"),
    ("Decide 100,000 points", "conformity.decide", 8, "×"),
    ("Decide them for a Pt100", "conformity.pt100", 2, "×"),
    ("Decide them for a thermocouple", "conformity.thermocouple", 2, "×"),
    ("Guard band for a global risk", "conformity.guard_band", 25, "×"),
    ("An edit among 100 runs of a type", "window.evaluation", 1.5, "×"),
    ("Cubic through 100,000 points", "curve.cubic", 3, "×"),
    ("Budget of 50 inputs", "budget.first_order", 3, "×"),
    ("Sweep of 200 steps", "budget.sweep", 20, "×"),
    ("Monte Carlo, 1e6 trials", "budget.monte_carlo", 0.4, "×"),
    ("Memory, 1e7 trials", "budget.memory", 400, "MB"),
    ("Nested REML, 10 × 10 × 10", "experiments.reml", 0.1, "×"),
    ("Nested ANOVA, 100,000 rows", "experiments.large_anova", 15, "×"),
    ("Nested REML, 100,000 rows", "experiments.large_reml", 15, "×"),
    ("Nested memory, 100,000 rows", "experiments.memory", 500, "MB"),
    ("Collaborative study, 100 × 20 × 5", "experiments.collaborative", 25, "×"),
    ("Sampling, 10,000 targets", "experiments.sampling", 20, "×"),
    ("Import, 100,000 × 6 cells", "files.importing", 0.5, "×"),
    ("Import, no repeated numbers", "files.importing_varied", 0.5, "×"),
    ("Import memory, ten times the rows", "files.import_memory", 12, "-fold"),
    ("Understanding a form of 200 rows", "files.understanding", 3, "×"),
    ("Preview of that import", "files.preview", 40, "×"),
    ("Report of 100 points, PDF", "files.pdf", 15, "×"),
    ("Report of 100 points, Word", "files.word", 15, "×"),
    ("Report of 100 points, Excel", "files.excel", 15, "×"),
    ("200 studies against 20, PDF", "files.pdf_growth", 12, "-fold"),
    ("200 studies against 20, Word", "files.word_growth", 12, "-fold"),
    ("200 studies against 20, Excel", "files.excel_growth", 12, "-fold"),
)
FROM_COLD = ("files.preview", "files.pdf", "files.word", "files.excel")  # so a process can time each only once


def _output(*arguments: str | Path) -> bytes:
    """Of a Python process with settings of its own."""
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "GUARDBAND_HOME": home}
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        return subprocess.check_output([sys.executable, *arguments], env=environment)


def launch(example: str) -> dict[str, float]:
    """With this example as the argument, or with none. It takes turns with a bare window."""

    def taken(*arguments: str | Path) -> float:
        start = time.time()
        return float(_output(Path(__file__).with_name("launch.py"), *arguments)) - start

    project = [ROOT / "resources" / "examples" / f"{example}.guardband"] * bool(example)
    ours, bare = map(statistics.median, zip(*((taken(*project), taken("--bare")) for _run in range(15)), strict=True))
    return {"ours": ours, "bare": bare}


def measure(probe: str) -> dict[str, float]:
    if probe.startswith("launch."):
        return launch(probe.removeprefix("launch."))
    runs = [json.loads(_output(__file__, "--probe", probe)) for _run in range(5 if probe in FROM_COLD else 1)]
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def report(title: str, found: dict[str, float], limit: float, unit: str) -> bool:
    if unit == "MB":
        value, text = found["megabytes"], f"{found['megabytes']:.0f} MB"
    elif unit == "-fold":
        value, text = found["growth"], f"{found['growth']:.3g}-fold"
    else:
        value = found["ours"] / found["bare"]
        text = f"{1000 * found['ours']:.4g} ms, {value:.3g} × the baseline's {1000 * found['bare']:.4g} ms"
    print(f"{title:<36}{text:<52}{'MISSES' if value > limit else 'within'} {limit:g} {unit}", flush=True)
    return not value > limit


def main(words: list[str]) -> int:
    for package in ("engine", "gui", "resources"):  # as after any first run
        compileall.compile_dir(ROOT / package, quiet=1)
    compileall.compile_file(ROOT / "main.py", quiet=1)
    met = [
        report(title, measure(probe), limit, unit)
        for title, probe, limit, unit in TARGETS
        if not words or any(word.casefold() in title.casefold() for word in words)
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--probe"]:
        module, name = sys.argv[2].split(".")
        print(json.dumps(getattr(importlib.import_module(f"tests.benchmark.{module}"), name)()), flush=True)
        os._exit(0)  # closing the windows is no part of any figure
    sys.exit(main(sys.argv[1:]))
