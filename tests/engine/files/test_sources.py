"""Reading a source again, and one study as the template for a folder."""

import random

import pytest

from engine.files import project_file
from engine.files.sheets.changes import changes
from engine.procedures.conformity.columns import SCHEMA
from engine.project import Entry, Project
from tests.support import gauge_rows, gauge_table, study, table, workbook


def listed(found):
    return [[str(cell) for cell in row] for row in found.listing.rows()]


def test_changes_name_each_cell_and_row_and_keep_exclusions_of_unchanged_rows():
    old = table(reference=[1, 2, 3, 4, 5], error=[0, 0.1, 0.2, 0.3, 0.4], excluded=["", "spilt", "", "stuck", ""])
    found = changes(old, table(reference=[0, 1, 2, 3, 4], error=[0, "0.0", 0.1, 0.2, 0.35]), SCHEMA)
    assert listed(found) == [
        ["1", "new row", "", "0 · 0"],
        ["5", "Error", "0.3", "0.35"],
        ["5", "Excluded because", "stuck", ""],
        ["5", "row removed", "5 · 0.4", ""],
    ]
    assert found.table.column("excluded") == ("", "", "spilt", "", "")


@pytest.mark.parametrize("seed", range(20))
def test_changes_are_listed_exactly_when_the_tables_differ(seed):
    draw = random.Random(seed)
    old, new = ([draw.randrange(2) for _row in range(draw.randint(1, 3))] for _side in range(2))
    found = changes(table(error=old), table(error=new), SCHEMA)
    assert (bool(listed(found)), found.table) == (old != new, table(error=new))


@pytest.fixture
def template(tmp_path):
    made = study(gauge_table(), mpe=600, u=105, rule="false-accept", instrument__unit="Pa", instrument__serial="0417")
    project_file.save(Project((Entry("Gauge", "conformity", made),)), tmp_path / "template.guardband")
    return tmp_path / "template.guardband"


def test_a_folder_is_checked_past_its_bad_files(results, template, tmp_path):
    folder = tmp_path / "run"
    folder.mkdir()
    workbook(folder / "a.xlsx", gauge_rows())
    (folder / "b.xlsx").write_bytes(b"PK\x03\x04 cut")
    (folder / "c.csv").write_text("reference;indication\n0;427,2\n")
    (folder / "d.csv").write_text("reference, kPa;indication, kPa\n0;0,5\n")
    (folder / "e.csv").write_text("reference,indication\n0,0\n1,x\n2,2\n")
    (folder / "~$a.xlsx").write_bytes(b"lock")
    files = results("batch", template, folder, "--save", tmp_path / "all.guardband", "--report", tmp_path / "all.pdf")[
        "files"
    ]
    assert [(each["file"], each["verdict"]) for each in files] == [
        ("a.xlsx", "fail"),
        ("b.xlsx", None),
        ("c.csv", "pass"),
        ("d.csv", None),
        ("e.csv", None),
    ]
    assert ["damaged" in files[1]["error"], "kPa" in files[3]["error"], "B3" in files[4]["error"]] == [True] * 3
    saved = project_file.load(tmp_path / "all.guardband").entries
    assert [(entry.name, entry.study.instrument.serial) for entry in saved] == [("a", ""), ("c", "")]


def test_a_folder_with_no_spreadsheet_is_refused(run, template, tmp_path):
    status, _output, errors = run("batch", template, tmp_path)
    assert (status, "holds no spreadsheet" in errors) == (2, True)
