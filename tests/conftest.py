import os

import pytest

from engine import i18n

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test reads or writes the user's own settings."""
    monkeypatch.setenv("GUARDBAND_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def english(monkeypatch):
    """Whatever the system's language is."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    yield
    i18n.set_language("en")
