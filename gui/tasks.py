"""Long work off the window's thread, with progress and Cancel."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from engine.i18n import _
from engine.progress import Cancelled, Progress

T = TypeVar("T")

_POLL_MS = 15
_PATIENCE_MS = 300  # work that ends sooner shows no dialog
_AT_WORK: dict[threading.Thread, threading.Event] = {}


def stop_all() -> None:
    """Before the program ends: a thread that is inside a library when Python shuts down can crash it."""
    working = _AT_WORK.copy()
    for stop in working.values():
        stop.set()
    for thread in working:
        thread.join(5)


class Task(QObject):
    """One piece of work in a thread that never touches Qt: the window's thread polls it."""

    progressed = Signal(int)  # per cent
    finished = Signal()

    def __init__(self, work: Callable[[Progress], Any], parent: QObject) -> None:
        super().__init__(parent)
        self._fraction = 0.0
        self._stop = threading.Event()
        self._value: Any = None
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        QTimer.singleShot(0, self, self._start)  # it would slow whatever the window is still doing, such as opening

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def cancel(self) -> None:
        self._stop.set()

    def abandon(self) -> None:
        """Cancel, and hear no more of it."""
        self.cancel()
        self.blockSignals(True)
        self.deleteLater()

    def outcome(self) -> Any:
        """What the work returned, or else raises what it raised."""
        if self._error:
            raise self._error
        return self._value

    def _start(self) -> None:
        if self._thread.ident is None:
            _AT_WORK[self._thread] = self._stop
            self._thread.start()

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self._value = work(self._report)
        except Exception as error:  # raised again in the window's thread, by `outcome`
            self._error = error
        finally:
            del _AT_WORK[threading.current_thread()]

    def _report(self, fraction: float) -> None:
        if self._stop.is_set():
            raise Cancelled
        self._fraction = fraction

    def _poll(self) -> None:
        self._start()
        if self._thread.is_alive():
            self.progressed.emit(min(99, int(100 * self._fraction)))
        else:
            self._timer.stop()
            self.finished.emit()


def wait_for(parent: QWidget, title: str, work: Callable[[Progress], T]) -> T:
    """Do the work while the window stays alive but takes no input. Raises `Cancelled` if the user stops it."""
    loop = QEventLoop()
    task = Task(work, loop)
    task.finished.connect(loop.quit)
    patience = QTimer(loop, singleShot=True, interval=_PATIENCE_MS)
    patience.timeout.connect(loop.quit)
    patience.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    patience.stop()
    if task.running:
        dialog = QProgressDialog("", _("Cancel"), 0, 100, parent, autoClose=False, autoReset=False)
        dialog.setWindowTitle(title)
        dialog.setLabelText(title)
        dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
        dialog.canceled.connect(task.cancel)
        task.progressed.connect(dialog.setValue)
        dialog.show()
        loop.exec()
        dialog.canceled.disconnect(task.cancel)
        dialog.reset()  # stops the timer that would show it again, over whatever is open by then
        dialog.hide()
        dialog.deleteLater()
    if task.running:  # the program is quitting
        task.cancel()
        raise Cancelled
    return cast(T, task.outcome())
