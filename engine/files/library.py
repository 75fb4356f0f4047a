"""The laboratory's library of instrument types and standards: one file, in the user's folder or on a share.

Every change reads the file again under a lock and replaces one entry, so two programs lose nothing of each other's.
"""

import json
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import field, replace
from pathlib import Path
from typing import Any, TypeVar

from engine.files import disk, versioned
from engine.files.library_place import usual_path
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from engine.project.entries import Project
from engine.study import fields
from engine.study.standards import Standard

FORMAT, VERSION = "guardband-library", 1
_WAIT = 10  # seconds


@frozen
class SavedType:
    """Its set-up is the last study of a small project, after those to which it links."""

    id: str
    name: str
    family: str = ""
    project: dict[str, Any] = field(default_factory=dict)  # as a project file holds it, with that file's version

    @classmethod
    def of(cls, name: str, project: Project) -> "SavedType":
        from engine.files.project_json import encode  # not needed to show the home page

        return cls(new_id(), name, project.entries[-1].study.instrument.family, json.loads(encode(project)))

    def opened(self) -> Project:
        from engine.files.project_json import decode

        project = decode(json.dumps(self.project).encode(), self.name)
        if not project.entries or project.entries[-1].procedure != "conformity":
            raise versioned.damaged(self.name, _("it holds no gauge check"))
        return project


@frozen
class Library:
    types: tuple[SavedType, ...] = ()
    standards: tuple[Standard, ...] = ()


Item = TypeVar("Item", bound=SavedType | Standard)


def new_id() -> str:
    return uuid.uuid4().hex[:12]


def load(path: Path) -> Library:
    """A file that is not there yet is an empty library. One on a share that cannot be reached is an error."""
    if disk.is_absent(path) and (path == usual_path() or disk.is_folder(path.parent)):
        return Library()
    import msgspec  # not needed to show the home page

    content = disk.read_bytes(path)
    try:
        tree = versioned.opened(json.loads(content), FORMAT, VERSION, path.name)
        library = msgspec.convert(tree, Library)
        versioned.refuse_unknown(tree, library)
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise versioned.damaged(path.name, error) from error
    return library


def put(path: Path, item: Item, before: Item | None = None) -> Item:
    """In place of `before`. If somebody else has changed that meanwhile, both stay, and this one is renamed."""
    kept = item

    def change(items: tuple[Item, ...]) -> tuple[Item, ...]:
        nonlocal kept
        present = next((own for own in items if own.id == item.id), None)
        if present not in (None, before, item):
            kept = fields.put(item, {"id": new_id(), "name": _("{name} (another version)").format(name=item.name)})
        elif present:
            return tuple(item if own is present else own for own in items)
        return (*items, kept)

    _update(path, item, change)
    return kept


def remove(path: Path, item: Item) -> None:
    """Unless somebody else has changed it meanwhile."""

    def change(items: tuple[Item, ...]) -> tuple[Item, ...]:
        if any(own.id == item.id and own != item for own in items):
            raise FileError(_("Somebody else has changed “{name}”, so it was not deleted.").format(name=item.name))
        return tuple(own for own in items if own != item)

    _update(path, item, change)


def _update(path: Path, item: Item, change: Callable[[tuple[Item, ...]], tuple[Item, ...]]) -> None:
    import msgspec

    name = "types" if isinstance(item, SavedType) else "standards"
    if path == usual_path():
        disk.make_folder(path.parent)
    with _locked(path):
        library = load(path)
        changes: dict[str, Any] = {name: change(getattr(library, name))}
        tree = {"format": FORMAT, "version": VERSION, **msgspec.to_builtins(replace(library, **changes))}
        disk.write_bytes(path, json.dumps(tree, ensure_ascii=False, indent=1).encode("utf-8", "replace"))


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock of a program that has crashed."""
    import filelock

    load(path)  # so that the lock makes no folder where a share is missing
    lock = filelock.FileLock(path.with_name(f"{path.name}.lock"), timeout=_WAIT, mode=0o666)
    try:
        lock.acquire()
    except filelock.Timeout as error:
        raise FileError(_("Another program is writing to the library. Nothing was changed; try again.")) from error
    except OSError as error:
        raise disk.Unwritten(path, error) from error
    try:
        yield
    finally:
        lock.release()
