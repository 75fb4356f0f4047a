import doctest
import re

import pytest

from gui.shell.help import PAGES, headings, page_path, slug
from tests.support import ROOT

DOCS = ROOT / "docs"


def test_the_examples_of_the_public_api(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(DOCS / "api.md"), module_relative=False, encoding="utf-8")
    assert (failed, tried > 8, (tmp_path / "gauge.pdf").exists()) == (0, True, True)


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *DOCS.rglob("*.md")], ids=lambda path: path.relative_to(ROOT).as_posix()
)
def test_links_lead_somewhere(path):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        target = path.parent / name
        assert target.exists(), name
        assert path.stem not in PAGES or target.stem in PAGES, "the window's help cannot show it"
        assert not anchor or anchor in map(slug, re.findall(r"(?m)^#+ (.+)", target.read_text("utf-8")))


@pytest.mark.parametrize("page", PAGES)
def test_the_russian_help_has_the_shape_of_the_english(page):
    def rows(code):
        return len(re.findall(r"(?m)^[|-] ", page_path(page, code).read_text("utf-8")))

    assert (len(headings(page, "ru")), rows("ru")) == (len(headings(page, "en")), rows("en"))


def test_the_table_of_clauses_names_code_that_exists():
    files = re.findall(r"`([^`]+\.py)`", (DOCS / "clauses.md").read_text("utf-8"))
    assert (len(files) > 30, [name for name in files if not (ROOT / "engine/procedures" / name).exists()]) == (True, [])
