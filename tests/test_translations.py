"""The Russian catalogue, and what the engine says through it."""

import re
import string
import tomllib

import pytest

from engine import i18n
from engine.commands import validation
from engine.commands.validation.describe import versions as versions_of_parts
from engine.document.blocks import Figures, Listing
from engine.document.plot import Plot
from engine.document.symbols import explained
from engine.files.examples import EXAMPLES
from engine.files.reports.contents import on_pages
from engine.files.reports.parts import Heading, Pairs, Paragraph, flat
from engine.files.reports.report import Chapter, Report, chapters_of, write_report
from engine.files.sheets.unattended import import_table
from engine.procedures import procedure
from engine.project import dependencies
from engine.project.entries import Project
from engine.study.table import Table
from engine.text.numerals import parse
from resources import FOLDER
from tests.assorted import assorted
from tests.russian import foreign
from tests.support import DATA, packaging_script

tool = packaging_script("translations")
(RUSSIAN,) = tool.CATALOGUES


@pytest.fixture(scope="module")
def catalogue():
    return tool.updated(RUSSIAN)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def test_every_text_is_translated_and_compiled(catalogue):
    assert tool.untranslated(catalogue) == []
    assert RUSSIAN.with_suffix(".mo").read_bytes() == tool.compiled(catalogue), "run packaging/translations.py"


def test_a_translation_is_russian_and_keeps_its_fields(catalogue):
    def fields(text):
        return {name for _text, name, _spec, _conversion in string.Formatter().parse(text) if name}

    for message in filter(lambda message: message.id, catalogue):
        source = forms(message.id)[-1]
        for text in forms(message.string):
            assert (fields(text), text.count("&")) == (fields(source), source.count("&")), source
            assert text != source or not foreign(re.sub(r"{.*?}", "", text)), source


def texts_of(part):
    match part:
        case Heading() | Paragraph():
            return [part.text]
        case Pairs() | Figures():
            return [str(cell) for item in part.items for cell in item]
        case Listing():
            return [
                part.title,
                *(title for title, _cell in part.columns),
                *(str(cell) for row in part.rows() for cell in row),
            ]
        case Plot():
            return [
                part.title,
                part.x.name,
                part.y.name,
                *part.x.labels,
                *part.y.labels,
                *(item.name for item in part.items),
            ]


def projects():
    return [assorted(), *(Project(tuple(example.load())) for example in EXAMPLES)]


def cited_in_russian():
    """The designations of standards, which have points and may name their originals."""
    return [own["ru"] for own in tomllib.loads((FOLDER / "citations.toml").read_text("utf-8"))["citation"]]


def test_every_report_is_wholly_russian():
    with i18n.speaking("ru"):
        reports = [Report(chapters_of(project, project.entries), project=project.details) for project in projects()]
        reports.append(Report([Chapter("", validation.describe(validation.validate()))]))
        texts = {text for report in reports for part in flat(on_pages(report)) for text in texts_of(part)}
    cited = re.compile("|".join(map(re.escape, sorted(cited_in_russian(), key=len, reverse=True))))
    texts = {cited.sub("", text) for text in texts}
    versions = {word for pair in versions_of_parts().items() for word in pair}
    assert {text: words for text in texts - versions if (words := foreign(text)) and "Linux" not in text} == {}


def test_the_language_changes_no_figure():
    def figures(node):
        if isinstance(node, dict | list | tuple):
            return [figure for item in (node.values() if isinstance(node, dict) else node) for figure in figures(item)]
        return [] if isinstance(node, str) else [repr(node)]

    def everything():
        found = []
        for project in projects():
            results = dependencies.evaluate_all(project, project.entries)
            found += [procedure(entry.procedure).record(results[entry.id]) for entry in project.entries]
        return figures(found)

    english = everything()
    with i18n.speaking("ru"):
        assert everything() == english


@pytest.mark.parametrize(("written", "read"), [("ru", "ru"), ("ru", "en"), ("en", "ru")])
def test_exported_readings_import_again_in_any_language(tmp_path, written, read):
    def value(text, key):
        """A workbook keeps no trailing zeros, and an import puts the unit of an axis or an input into its cells."""
        if key == "reference" and entry.procedure == "conformity":
            text = text.removesuffix(" " + entry.study.transfer.input_unit)
        text = text.removesuffix(" " + getattr(entry.study, f"{key.removeprefix('u_')}_unit", ""))
        return text if parse(text) is None else parse(text)

    def values(table):
        return {key: [value(text, key) for text in table.column(key)] for key in table.columns if table.has(key)}

    project = assorted()
    for entry in project.entries:
        intake = procedure(entry.procedure).intake
        if intake and intake.in_use(entry.study):
            with i18n.speaking(written):
                write_report(tmp_path / "report.xlsx", Report(chapters_of(project, [entry])))
            with i18n.speaking(read):
                found = import_table(tmp_path / "report.xlsx", intake.schema_for(entry.study), None, None).table
            if entry.procedure == "curve":  # x and y each name their unit
                found = Table.of({key: [text.split()[0] for text in cells] for key, cells in found.columns.items()})
            assert values(found) == values(entry.study.readings), entry.name


@pytest.mark.parametrize(
    ("environment", "language"),
    [
        ({"LANG": "ru_RU.UTF-8"}, "ru"),
        ({"LANG": "de_DE"}, "en"),
        ({"LANG": "en_US", "LANGUAGE": "ru:en"}, "ru"),
        ({"LC_ALL": "C", "LANG": "ru_RU"}, "en"),
    ],
)
def test_the_command_line_follows_the_system(monkeypatch, capsys, environment, language):
    from main import main

    for name in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
        monkeypatch.setenv(name, environment.get(name, ""))
    main(["conformity", str(DATA / "gauge-run.csv"), "--mpe", "600", "--u", "105", "--rule", "false-accept"])
    assert {"ru": "±427,29", "en": "±427.29"}[language] in capsys.readouterr().out


@pytest.mark.parametrize(
    ("key", "titles"),
    [
        ("mpe", ("MPE", "ПДП")),
        (
            "mpe_reading",
            ("MPE: процент от показания", "ПДП: процент от показания", "ПДП: процент от эталонного значения"),
        ),
        ("mpe_range", ("MPE: процент от диапазона", "ПДП: процент от диапазона")),
        ("mpe_lower", ("Нижняя MPE", "Нижний ПДП, кПа")),
        ("mpe_upper", ("Верхняя MPE, кПа", "Верхний ПДП")),
    ],
)
def test_a_limit_is_read_in_its_own_form_under_its_old_title_and_its_new(tmp_path, key, titles):
    own = procedure("conformity")
    for title in titles:
        (tmp_path / "sheet.csv").write_text(f"Эталон, кПа;Показание, кПа;{title}\n10;10,1;2\n20;20,1;3\n", "utf-8")
        table = import_table(tmp_path / "sheet.csv", own.intake.schema_for(own.blank), None, None).table
        assert set(table.columns) == {"reference", "indication", key}, title


def test_the_russian_for_the_mpe_explains_itself():
    with i18n.speaking("ru"):
        assert explained("Погрешность вне ПДП").startswith("ПДП — предел допускаемой погрешности")
        assert explained("TUR").startswith("TUR — запас по неопределённости")


@pytest.mark.parametrize("page", sorted((FOLDER.parent / "docs" / "ru").glob("*.md")), ids=lambda page: page.stem)
def test_a_russian_page_spells_the_mpe_out_where_it_first_has_it(page):
    before, found, after = page.read_text("utf-8").partition("ПДП")
    assert not found or before.endswith("допускаемой погрешности (") or after.startswith(" — предел допускаемой")


def test_a_context_tells_two_meanings_apart():
    marked = i18n.NP_("statistics", "Test")
    assert (i18n._(marked), i18n.pgettext("statistics", "Test")) == ("Test", "Test")
    assert i18n.in_every_language(marked) == {"Test", "Критерий"}
    with i18n.speaking("ru"):
        assert (i18n._("Test"), i18n._(marked)) == ("Испытание", "Критерий")
        assert (i18n.pgettext("unit", "g"), i18n._("g")) == ("г", "g")
        assert [i18n.pgettext("unit", text) for text in ("furlong", "")] == ["furlong", ""]


def test_every_context_is_one_that_is_taken_off(catalogue):
    contexts = {message.context for message in catalogue if message.context}
    assert {i18n.pgettext(context, "no such text") for context in contexts} == {"no such text"}


@pytest.mark.parametrize(
    ("key", "sheet", "expected"),
    [
        (
            "budget",
            "Обозначение;Значение;Задано как;Размер;Тип;Чувствительность\nx;5;полуширина ±a;0,3;А;2\n",
            {"name": "x", "value": "5", "given": "bound", "size": "0.3", "type": "A", "sensitivity": "2"},
        ),
        ("topdown", "Результат;Эталон\n10,1;10\n20,3;20\n", {"value": "10.1", "reference": "10"}),
        (
            "conformity",
            "Эталон;Показание;MPE: единицы младшего разряда;Дискретность\n10;10,1;2;0,1\n",
            {"reference": "10", "indication": "10.1", "resolution": "0.1"},
        ),
    ],
)
def test_the_headers_of_the_earlier_release_are_still_read(tmp_path, key, sheet, expected):
    (tmp_path / "sheet.csv").write_text(sheet, "utf-8")
    own = procedure(key)
    table = import_table(tmp_path / "sheet.csv", own.intake.schema_for(own.blank), None, None).table
    assert {column: table.column(column)[0] for column in expected} == expected
