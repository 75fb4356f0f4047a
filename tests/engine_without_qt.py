"""Fails if any module of the engine imports Qt or the window, at its top or inside a function."""

import ast
import importlib
import pkgutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FORBIDDEN = {"PySide6", "shiboken6", "pyqtgraph", "gui"}


def forbidden_imports(source):
    for node in ast.walk(ast.parse(source)):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        names += [node.module or ""] if isinstance(node, ast.ImportFrom) else []
        yield from (name for name in names if name.split(".")[0] in FORBIDDEN)


def main():
    sys.path.insert(0, str(ROOT))
    modules = [
        importlib.import_module(found.name) for found in pkgutil.walk_packages([str(ROOT / "engine")], "engine.")
    ]
    faults = [
        f"{m.__name__} imports {name}" for m in modules for name in forbidden_imports(Path(m.__file__).read_bytes())
    ]
    faults += [f"importing the engine loaded {name}" for name in FORBIDDEN & sys.modules.keys()]
    print("\n".join(faults) or f"None of the engine's {len(modules)} modules imports Qt.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
