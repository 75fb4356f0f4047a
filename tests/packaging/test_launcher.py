import ast
import importlib.util
import sys

import pytest

from tests.support import ROOT

PATH = ROOT / "packaging" / "run.py"


@pytest.fixture
def launcher(tmp_path):
    spec = importlib.util.spec_from_file_location("launcher", PATH)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.PYTHON, module.STAMP = tmp_path / "python", tmp_path / "stamp"
    return module


def test_it_needs_only_the_standard_library():
    nodes = [node for path in (PATH, ROOT / "main.py") for node in ast.parse(path.read_bytes()).body]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


def test_it_installs_once_and_again_after_a_failure(launcher):
    calls, online = [], False

    def succeeds(*command):
        calls.append(command[2])
        launcher.PYTHON.touch()
        return online or command[2] == "venv"

    launcher.succeeds = succeeds
    with pytest.raises(launcher.SetupError, match="network"):
        launcher.install()
    online = True
    launcher.install()
    launcher.install()
    assert calls == ["venv", "pip", "venv", "pip"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks system libraries")
def test_it_names_the_packages_that_it_may_not_install(launcher, monkeypatch):
    monkeypatch.setattr(launcher.os, "geteuid", lambda: 1000)
    launcher.missing_libraries = lambda _platform: [
        "libxcb-icccm.so.4",
        "libxcb-keysyms.so.1",
        "libEGL.so.1",
        "libX11.so.6",
    ]
    with pytest.raises(launcher.SetupError, match=r"install libegl1 libx11-6 libxcb-icccm4 libxcb-keysyms1$"):
        launcher.provide_libraries("xcb")
