import json

import pytest

from main import main


@pytest.fixture
def run(capsys):
    def run_command(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run_command


@pytest.fixture
def results(run):
    def as_json(*words):
        status, output, errors = run(*words, "--json")
        assert (status, errors) == (0, "")
        return json.loads(output)

    return as_json


@pytest.fixture
def sheet(tmp_path):
    def write(content):
        (tmp_path / "sheet.csv").write_text(content, encoding="utf-8")
        return tmp_path / "sheet.csv"

    return write
