import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from gui import theme
from gui.application import prepare
from tests.gui.user import User


@pytest.fixture(scope="session")
def application(qapp):
    prepare(qapp)
    yield qapp
    gc.enable()


@pytest.fixture
def launch(application, qtbot, private_home):
    """Starts the program, as often as a test needs."""
    users = []

    def start():
        users.append(User(qtbot))
        return users[-1]

    yield start
    for user in users:
        user.leave()
    theme.apply(theme.Theme.LIGHT)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()


@pytest.fixture
def user(launch):
    return launch()


@pytest.fixture
def gauge(user):
    """A user who has opened the gauge run."""
    user.click("example.gauge-run")
    return user
