"""Guardband's speed, each figure beside a baseline measured in the same run.

Every measurement is a process of its own. With no screen, the window's figures use Qt's offscreen platform.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

SIZE = (1366, 768)
TURNS = 8
STEPS = range(3, 93, 3)  # pixels


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def gauge_check(count: int) -> Any:
    """A rising and a falling series under the false-acceptance rule, with a different u at each reference."""
    import random

    from engine import fields
    from engine.procedures.conformity.study import ConformityStudy, RuleKind, Scale, Term
    from engine.table import Table

    chance = random.Random(1)
    references = [1e6 * (index // 2) / (count // 2) for index in range(count)]
    columns = {
        "reference": [f"{value:.1f}" for value in references],
        "indication": [f"{value + chance.gauss(100, 180):.1f}" for value in references],
        "direction": ["up", "down"] * (count // 2),
    }
    changes = {
        "readings": Table.of(columns),
        "instrument.unit": "Pa",
        "mpe.value": "600",
        "uncertainty.whole": Term(scale=Scale.SUM, value="80", percent="0.005"),
        "rule.kind": RuleKind.FALSE_ACCEPT,
    }
    return fields.put(ConformityStudy(), changes)


def open_window() -> tuple[Any, Any]:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from gui.application import prepare
    from gui.shell.window import MainWindow

    application = QApplication([])
    prepare(application)
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(*SIZE)
    window.show()
    QTest.qWaitForWindowExposed(window)
    return application, window


def probe_drag() -> dict[str, float]:
    """The median frame, from a mouse move until nothing is left to paint. The two windows take turns.

    Both are timed twice: with a repaint of the whole plot forced after each move, and with Qt left to
    repaint only what changed, which for the bare plot is the strip under its line.
    """
    application, window = open_window()

    import numpy as np
    import pyqtgraph as pg
    from PySide6.QtCore import QEvent, QPointF, Qt
    from PySide6.QtGui import QMouseEvent
    from PySide6.QtTest import QTest

    from engine.project import Entry
    from gui.procedures.conformity.live_view import LiveView

    window.add_studies([Entry("Benchmark", "conformity", gauge_check(100))])
    view = window.findChild(LiveView)
    bare = pg.PlotWidget()
    bare.plot(
        np.linspace(-900, 900, 100),
        np.exp(-(np.linspace(-3, 3, 100) ** 2)),
        antialias=True,
        fillLevel=0,
        brush=(0, 90, 200, 60),
    )
    line = pg.InfiniteLine(600, movable=True)
    bare.addItem(line)
    bare.resize(*SIZE)
    bare.show()
    QTest.qWait(300)

    canvas = view.density.canvas
    grip = QPointF(canvas.mapFromScene(canvas.box.mapToScene(QPointF(canvas.frame().level(600, True), 40))))
    left, none = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

    def mouse(kind: QEvent.Type, shift: int) -> None:
        at = grip - QPointF(shift, 0)
        application.sendEvent(canvas.viewport(), QMouseEvent(kind, at, at, left, left, none))

    def frame(move: Callable[[], object], forced: Any) -> float:
        def work() -> None:
            move()
            if forced:
                forced.viewport().repaint()
            for _round in range(3):  # the scene marks what changed, then the widgets repaint it
                application.processEvents()

        return seconds(work)

    def bring_forward(widget: Any) -> None:
        if application.platformName() != "offscreen":
            widget.raise_()
        QTest.qWait(30)

    times: dict[str, list[float]] = {"ours": [], "bare": [], "ours unforced": [], "bare unforced": []}
    limits = set()
    for suffix in ["", " unforced"] * TURNS:
        bring_forward(window)
        mouse(QEvent.Type.MouseButtonPress, 0)
        for step in STEPS:
            times["ours" + suffix].append(
                frame(partial(mouse, QEvent.Type.MouseMove, step), None if suffix else canvas)
            )
            limits.add(view.trial.result.study.mpe.value)
        mouse(QEvent.Type.MouseButtonRelease, STEPS[-1])
        view.bar.reset.click()
        bring_forward(bare)
        times["bare" + suffix] += [
            frame(partial(line.setValue, 600 - step), None if suffix else bare) for step in STEPS
        ]
    if len(limits) < len(STEPS):
        raise RuntimeError("the drag did not move the MPE on every frame")
    return {name: statistics.median(values) for name, values in times.items()}


def probe_home() -> dict[str, float]:
    application, _window = open_window()
    application.processEvents()
    return {"ready": time.time()}


def probe_bare_window() -> dict[str, float]:
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

    application = QApplication([])
    window = QMainWindow()
    window.setCentralWidget(QLabel("Hello"))
    window.resize(*SIZE)
    window.show()
    QTest.qWaitForWindowExposed(window)
    application.processEvents()
    return {"ready": time.time()}


def probe_decide() -> dict[str, float]:
    """From the typed text of the readings to every verdict. The baseline only reads that text as decimals."""
    from decimal import Decimal

    from engine.procedures.conformity.evaluate import evaluate

    study = gauge_check(100_000)
    texts = study.readings.column("reference") + study.readings.column("indication")
    return {
        "ours": statistics.median(seconds(lambda: evaluate(study).outcome) for _run in range(5)),
        "bare": statistics.median(seconds(lambda: [float(Decimal(text)) for text in texts]) for _run in range(5)),
    }


def probe_memory() -> dict[str, float]:
    _application, window = open_window()

    from PySide6.QtTest import QTest

    from engine.examples import EXAMPLES
    from gui.application import preload

    preload()
    window.open_example(EXAMPLES[0])
    for index in range(window.view.tabs.count()):
        window.view.tabs.setCurrentIndex(index)
        QTest.qWait(100)
    return {"megabytes": peak_megabytes()}


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(probe: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "GUARDBAND_HOME": home}
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        start = time.time()
        output = subprocess.check_output([sys.executable, __file__, "--probe", probe], env=environment)
    return {"started": start, **json.loads(output)}


def report(title: str, figure: str, value: float, limit: float, unit: str) -> bool:
    met = not value > limit
    print(f"{title:<34}{figure:<52}{'within' if met else 'MISSES'} {limit:g}{unit}", flush=True)
    return met


def compared(ours: float, bare: float) -> str:
    return f"{1000 * ours:.1f} ms, {ours / bare:.2f} × the baseline's {1000 * bare:.1f} ms"


def main() -> int:
    for package in ("engine", "gui", "resources"):  # as after any first run
        compileall.compile_dir(ROOT / package, quiet=1)
    drag = measure("drag")
    runs = [[measure(probe) for probe in ("home", "bare_window")] for _run in range(9)]
    home, bare = (statistics.median(run["ready"] - run["started"] for run in side) for side in zip(*runs, strict=True))
    decide, memory = measure("decide"), measure("memory")["megabytes"]
    met = [
        report("Drag frame, 100 points", compared(drag["ours"], drag["bare"]), drag["ours"] / drag["bare"], 3, " ×"),
        report("Launch to the home page", compared(home, bare), home / bare, 2, " ×"),
        report("Decide 100,000 points", compared(decide["ours"], decide["bare"]), decide["ours"], 1, " s"),
        report("Peak memory, an example open", f"{memory:.0f} MB", memory, 300, " MB"),
    ]
    print("A drag frame with no forced repaint: " + compared(drag["ours unforced"], drag["bare unforced"]))
    return 0 if all(met) else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--probe"]:
        print(json.dumps(globals()[f"probe_{sys.argv[2]}"]()), flush=True)
        os._exit(0)  # closing the windows is no part of any figure
    sys.exit(main())
