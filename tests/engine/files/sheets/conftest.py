import csv
import io

import pytest

READINGS = [["Reference, bar", "Reading up, bar", "Reading down, bar"], [0, 0, 0], [5, 4.97, 5.05], [10, 10.02, 10.02]]


@pytest.fixture
def around(sheet):
    """Writes a sheet with these lines above its readings, or below them."""

    def write(*lines, below=False):
        text = io.StringIO()
        csv.writer(text).writerows([*READINGS, [], *lines] if below else [*lines, [], *READINGS])
        return sheet(text.getvalue())

    return write
