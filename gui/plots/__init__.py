"""Live plots on pyqtgraph, of which only the views, the axes and the drawing helpers are loaded."""

import importlib
import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets

_COLLECTIONS = ("pyqtgraph.widgets.", "pyqtgraph.graphicsItems.", "pyqtgraph.imageview")
_USED = {"GraphicsView", "AxisItem", "ViewBox", "ItemGroup", "GraphicsItem", "GraphicsObject", "GraphicsWidget"}


class _Unused:
    """An importer that gives an empty module for each widget and item that is not used, while pyqtgraph loads."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        is_unused = name.startswith(_COLLECTIONS) and _USED.isdisjoint(name.split("."))
        return ModuleSpec(name, self) if is_unused else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        self.names.append(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update({"__all__": [], module.__name__.rpartition(".")[2]: None})


def _load_pyqtgraph() -> None:
    """It copies every name of Qt's modules into its own, so that PySide builds hundreds of unused classes.

    So it is given Qt's modules as its own, and while it loads they list no names. Another of its classes than those
    in `_USED` has to be imported from its own module.
    """
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    modules, unused = (QtCore, QtGui, QtWidgets), _Unused()
    before = [vars(module).get("__dir__") for module in modules]
    for module in modules:
        sys.modules.setdefault(module.__name__.replace("PySide6", "pyqtgraph.Qt"), module)
        vars(module)["__dir__"] = list
    sys.meta_path.insert(0, unused)
    try:
        importlib.import_module("pyqtgraph")
    finally:
        sys.meta_path.remove(unused)
        for name in unused.names:
            sys.modules.pop(name, None)
            parent, _dot, child = name.rpartition(".")
            vars(sys.modules.get(parent, unused)).pop(child, None)
        for module, own in zip(modules, before, strict=True):
            del vars(module)["__dir__"]
            if own:
                vars(module)["__dir__"] = own


_load_pyqtgraph()
