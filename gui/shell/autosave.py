"""A copy of unsaved work, kept apart from the user's own file, and its recovery after a crash."""

import logging
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from engine.files import disk, project_file
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from gui.shell.session import Session
from resources import own_folder

DELAY_MS = 1500


def _folder() -> Path:
    return own_folder() / "recovery"


def _lock_of(copy: Path) -> QLockFile:
    """Held while the window that writes the copy lives, which is how a copy is known to be orphaned."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".origin")):
        with suppress(OSError):
            path.unlink()


@frozen
class Orphan:
    """A copy whose window did not close properly."""

    copy: Path
    origin: Path | None  # the project's own file, if it had one
    time: datetime

    @property
    def name(self) -> str:
        return self.origin.stem if self.origin else _("Untitled")

    def discard(self) -> None:
        _remove(self.copy)


def _is_orphaned(copy: Path) -> bool:
    """Qt cannot judge a lock that a power cut left empty, or that names another computer. But the system does not
    let it remove one that a living window holds.
    """
    lock = _lock_of(copy)
    if lock.tryLock(0):
        lock.unlock()
        return True
    return lock.error() is not QLockFile.LockError.LockFailedError or lock.removeStaleLockFile()


def orphans() -> list[Orphan]:
    found, copies = [], []
    with suppress(OSError):
        copies = list(_folder().glob("*.guardband"))
    for copy in copies:
        if _is_orphaned(copy):
            origin = ""
            with suppress(OSError):
                origin = copy.with_suffix(".origin").read_text("utf-8", "surrogateescape")
            with suppress(OSError):
                found.append(
                    Orphan(copy, Path(origin) if origin else None, datetime.fromtimestamp(copy.stat().st_mtime))
                )
    return sorted(found, key=lambda orphan: orphan.time, reverse=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._copy = _folder() / f"{uuid.uuid4().hex}.guardband"
        self._lock = _lock_of(self._copy)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        session.changed.connect(self._schedule)
        session.history.cleanChanged.connect(self._follow_clean)

    def write(self) -> bool:
        """Bring the copy up to date, and tell whether that worked."""
        self._timer.stop()
        if not self._session.modified:
            _remove(self._copy)
            return True
        try:
            self._copy.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            origin = str(self._session.path.absolute() if self._session.path else "")
            disk.write_bytes(self._copy.with_suffix(".origin"), origin.encode("utf-8", "surrogateescape"))
            project_file.save(self._session.project, self._copy)
        except (OSError, FileError) as error:
            logging.getLogger(__name__).warning("Autosave failed: %s", error)
            self.failed.emit(_("Autosave is not working, so save your project yourself. {cause}").format(cause=error))
            return False
        return True

    def stop(self) -> None:
        """The user has saved the work or given it up."""
        self._session.changed.disconnect(self._schedule)
        self._session.history.cleanChanged.disconnect(self._follow_clean)
        self._timer.stop()
        _remove(self._copy)
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # steady typing must not put the copy off for ever
            self._timer.start()

    def _follow_clean(self, clean: bool) -> None:
        if clean:
            _remove(self._copy)
