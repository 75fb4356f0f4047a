"""What both kinds of form are filled with, and which forms are refused."""

import re
import zipfile
from dataclasses import replace

import docx
import pytest

from engine.document.blocks import Listing
from engine.files import issuing
from engine.files.examples import EXAMPLES
from engine.files.reports.contents import brief_of
from engine.files.reports.own_forms import names
from engine.files.reports.own_forms.form import read_form
from engine.files.reports.own_forms.starters import starter
from engine.files.reports.own_forms.values import Values
from engine.files.reports.report import has_forms
from engine.i18n import speaking
from engine.problems import FileError
from engine.procedures.conformity.study import HysteresisForm, MpeForm
from engine.project.entries import DETAILS, Form, Project
from engine.study import fields
from engine.study.doubts import accepting
from engine.study.table import Edit, Source
from gui.shell.help import page_path
from tests.engine.files.reports.own_forms.forms import (
    GAPPED,
    GAUGE,
    LABORATORY,
    THREE,
    draft,
    filled,
    parts_of,
    plain_form,
    project_of,
    report_of,
    rewrite,
    rows_of,
    text_of,
    word_form,
)
from tests.support import GAUGE_ERRORS, pdf_pages, study, table, through_libreoffice

both = pytest.mark.parametrize("suffix", [".docx", ".xlsx"])


def example(name):
    project = Project(tuple(next(own for own in EXAMPLES if own.file == name).load()))
    return draft(project, project.entries[0].id)


def table_from(tmp_path, report, *row):
    return rows_of(docx.Document(filled(word_form(tmp_path / "form.docx", [row]), report)).tables[0])


def test_a_row_for_each_point(tmp_path):
    keys = ("number", "direction", "error", "uncertainty", "mpe", "acceptance", "verdict")
    rows = table_from(tmp_path, report_of(GAUGE), *("{{point." + key + "}}" for key in keys))
    assert [int(row[2]) for row in rows] == GAUGE_ERRORS
    assert rows[7] == ["8", "falling", "440", "210", "±600", "±427.29", "✗ fail"]  # 600 − 1.644854·105


@pytest.mark.parametrize("name", ["gauge-run", "transmitter"])
def test_pairs_have_the_figures_of_the_signed_table(tmp_path, name):
    report = example(name)
    signed = next(own for own in brief_of(report.chapters[0].document).blocks if isinstance(own, Listing))
    keys = ["reference", *["expected"] * (name == "transmitter"), "indication_up", "indication_down", "error_up"]
    keys += ["error_down", *["reduced"] * (name == "transmitter"), "hysteresis", "risk", "verdict"]
    rows = table_from(tmp_path, report, *("{{pair." + key + "}}" for key in keys))
    assert rows == [[str(cell).replace("\u00a0", " ") for cell in row] for row in signed.rows()]


def test_a_point_does_not_pass_where_its_hysteresis_fails(tmp_path):
    readings = table(reference=[1, 2, 2, 1], indication=[0.6, 2, 2.1, 1.4], direction=["up", "up", "down", "down"])
    own = study(readings, mpe=0.5, u=0.01, hysteresis__form=HysteresisForm.MPE)
    rows = table_from(tmp_path, report_of(own), "{{point.hysteresis}}", "{{point.verdict}}")
    assert rows == [["0.8", "✗ fail: hysteresis"], *[["0.1", "✓ pass"]] * 2, ["0.8", "✗ fail: hysteresis"]]


def test_figures_carry_their_units_where_no_heading_can(tmp_path):
    rows = table_from(tmp_path, example("multimeter"), "{{unit}}", "{{point.indication}}", "{{point.error}}")
    assert (rows[0], rows[2]) == (["", "100.3 mV", "0.3 mV"], ["", "1.002 V", "0.002 V"])


def test_a_certificate_states_no_conformity(tmp_path):
    form = word_form(tmp_path / "f.docx", "{{verdict}}{{rule}}{{conclusion}}", [["{{point.error}}{{point.verdict}}"]])
    text = text_of(filled(form, report_of(THREE, form=Form.CERTIFICATE)))
    assert " ".join(text.split()) == "DRAFT: this document has not been issued. 0.100 −0.200 0.400"
    assert "These results are IN DOUBT" in text_of(filled(form, report_of(GAPPED, form=Form.CERTIFICATE)))


def test_figures_and_rows_of_a_budget(tmp_path):
    row = ("{{row.Input}}", "{{row.|c|·u}}", "{{heading.9}}", "{{row.99}}", "{{figure.expanded uncertainty}}")
    assert table_from(tmp_path, example("ea-4-02"), *row)[0] == ["l_s", "15.0", "|c|·u, nm", "", "69 nm"]  # EA-4/02, S4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{point.error}}", "{{point.error}} is for the report of one gauge check; {{results}} serves"),
        ("{{figure.Weight}}", "{{figure.Weight}} must name one of these: Model; Combined standard uncertainty"),
    ],
)
def test_what_a_report_does_not_have_is_named(tmp_path, text, cause):
    with pytest.raises(FileError, match=re.escape(cause)):
        filled(plain_form(tmp_path, ".docx", text), example("ea-4-02"))


def test_pairs_need_directions(tmp_path):
    with pytest.raises(FileError, match="needs the direction of every reading"):
        filled(plain_form(tmp_path, ".docx", "{{pair.error_up}}"), report_of(THREE))


@both
def test_a_users_text_stays_text(tmp_path, suffix):
    text = '=1+1 {{verdict}} {{nothing}} <w:b/> & "\\1"'
    form = plain_form(tmp_path, suffix, "{{customer}}", "For {{customer}} by {{method}}", "{{fact.value}} {{customer}}")
    lines = text_of(filled(form, report_of(THREE, customer=text, method="a\x01b"))).split("\n")
    assert {text, f"For {text} by a b", f"±0.3 {text}"} <= set(lines)


@both
def test_the_standing_cannot_be_left_out(tmp_path, suffix):
    form = plain_form(tmp_path, suffix, "All is well, {{customer}}")
    text = text_of(filled(form, report_of(GAPPED, form=Form.VERIFICATION)))
    said = ("DRAFT", "IN DOUBT", "Rule: shared risk", "No conclusion can be given", "Doubt: A reading", "All is well")
    assert [text.index(own) for own in said] == sorted(text.index(own) for own in said)
    accepted = accepting(GAPPED, report_of(GAPPED).chapters[0].document.doubts[0], "Not in the programme")
    assert "Reason: Not in the programme" in text_of(filled(form, report_of(accepted)))


@both
def test_what_has_its_place_is_said_once(tmp_path, suffix):
    form = plain_form(tmp_path, suffix, "Top", "{{verdict}}", "{{customer}}", "{{fact.name}}", "{{standing}}")
    lines = text_of(filled(form, report_of(THREE, customer="Acme", maker="Works"))).split("\n")
    assert [line[:7] for line in lines] == ["Top", "✗ FAILS", "Acme", "Study", "Manufac", "MPE", "DRAFT: ", "Rule: s"]


@both
def test_an_amendment_names_what_it_replaces_and_the_edit(tmp_path, suffix):
    first = issuing.issue(project_of(THREE, number="7", issued="2026-01-05"), "g", LABORATORY)
    source = Source("raw.csv", edits=(Edit(2, "indication", "30.4", "30.2", "2026-01-06 10:00", "Ivanova"),))
    edited = fields.put(THREE, {"readings": THREE.readings.with_cells([(2, "indication", "30.2")]), "source": source})
    second = issuing.issue(first.replacing(replace(first.entries[0], study=edited)), "g", LABORATORY, "A slip")
    form = plain_form(tmp_path, suffix, "<{{number}}>")
    before, after = (text_of(filled(form, issuing.as_issued(own))) for own in second.issued)
    assert all(
        own in before for own in ("<7>", "FAILS", f"Issued on 2026-01-05, with the digest {first.issued[0].digest}")
    )
    assert all(own in after for own in ("<7, amendment 1>", "CONFORMS", "It replaces No. 7 of", "Reason: A slip"))
    assert ("Was: 30.4; Became: 30.2" in after, "DRAFT" in before + after) == (True, False)


@both
def test_a_project_has_the_standing_of_each_study(tmp_path, suffix):
    project = project_of(THREE).adding(replace(project_of(GAPPED).entries[0], name="Other", id="o"))
    text = text_of(filled(plain_form(tmp_path, suffix, "{{title}}"), draft(project, "")))
    assert all(own in text for own in ("Gauge: ✗ FAILS", "Other: ⚠ Doubt: A reading is missing"))


@both
def test_russian_names_in_any_spelling(tmp_path, suffix):
    form = plain_form(tmp_path, suffix, "{{ Номер протокола }}", "{{Точка.Неопределенность}} / {{точка.погрешность}}")
    with speaking("ru"):
        assert text_of(filled(form, report_of(THREE, number="5"))).endswith("5\n0,040 / 0,1\n0,040 / −0,2\n0,040 / 0,4")


@both
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{custmer}}", "there is no placeholder {{custmer}} (is it {{customer}}?)"),
        ("{{__import__('os').getcwd()}}", "there is no placeholder {{__import__('os').getcwd()}}"),
        ("{{point.__class__}} {{}}", "there is no placeholder {{}}"),
        ("{{number}} {{customer}", "“{{customer}” needs two braces at each end"),
        ("{{point.error}} {{fact.name}}", "{{point.error}} and {{fact.name}} cannot share a row"),
        ("See {{results}}", "{{results}} needs a line of its own"),
        ("A protocol", "it holds no placeholder"),
    ],
)
def test_a_wrong_placeholder_is_named(tmp_path, suffix, text, cause):
    with pytest.raises(FileError, match=re.escape(cause)) as caught:
        read_form(plain_form(tmp_path, suffix, text))
    assert text == "A protocol" or ("Sheet!A1" if suffix == ".xlsx" else "the text") in str(caught.value)


@both
def test_wrong_and_damaged_files(tmp_path, suffix):
    def cause(content):
        (tmp_path / "wrong").write_bytes(content)
        with pytest.raises(FileError, match="The form “wrong” cannot be used") as caught:
            read_form(tmp_path / "wrong")
        return str(caught.value)

    whole, form = starter(suffix), tmp_path / f"form{suffix}"
    assert all("damaged" in cause(own) for own in (b"", b"%PDF-1.7", whole[:3000], whole[:2000] + whole[2100:]))
    assert "save it as .docx" in cause(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "password" in cause(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    with zipfile.ZipFile(form, "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
    assert "save it as .docx" in cause(form.read_bytes())
    form.write_bytes(whole)
    rewrite(form, "[Content_Types].xml", ".main+xml", ".macroEnabled.main+xml")
    assert "macros" in cause(form.read_bytes())


@both
def test_an_office_template_gives_an_ordinary_file(tmp_path, suffix):
    form = plain_form(tmp_path, suffix, "{{customer}}")
    rewrite(form, "[Content_Types].xml", "document.main" if suffix == ".docx" else "sheet.main", "template.main")
    path = filled(form.rename(tmp_path / "template"), report_of(THREE, customer="Acme"))
    assert (path.suffix, "Acme" in text_of(path), b"template" in parts_of(path)["[Content_Types].xml"]) == (
        suffix,
        True,
        False,
    )


@pytest.mark.parametrize("own", EXAMPLES, ids=lambda own: own.file)
def test_a_starter_serves_every_example(tmp_path, own):
    report = example(own.file)
    for suffix in (".docx", ".xlsx"):
        (form := tmp_path / f"form{suffix}").write_bytes(starter(suffix, of_points=has_forms(report.chapters[0].entry)))
        text, headline = text_of(filled(form, report)), report.chapters[0].document.verdict.headline
        assert (text.replace("_", "").count(headline.replace("\u00a0", " ").replace("_", "")), "{{" in text) == (
            1,
            False,
        )


def test_the_starters_print_in_both_languages(tmp_path):
    paths = []
    for code, suffix in ((code, suffix) for code in ("en", "ru") for suffix in (".docx", ".xlsx")):
        with speaking(code):
            (form := tmp_path / f"form{suffix}").write_bytes(starter(suffix))
            assert ("{{заказчик}}" if code == "ru" else "{{customer}}") in text_of(form)
            paths.append(filled(form, report_of(GAUGE)).rename(tmp_path / f"{code}-{suffix[1:]}{suffix}"))
    for path in through_libreoffice(paths, "pdf", tmp_path):
        pages, mark = pdf_pages(path.read_bytes()), "DRAFT" if path.stem.startswith("en") else "ЧЕРНОВИК"
        assert len(pages) <= 2
        assert all(page.count(f"{mark} · Guardband") == 1 for page in pages)
        assert "440 110 210 ±600 ✗" in " ".join(pages)


def every_name():
    return [names.Name(key, family) for family in ("", "point", "pair", "fact") for key in names.keys_of(family)]


def test_every_name_holds_something(tmp_path):
    readings = table(
        **{"nominal": [1, 1], "reference": [1.01, 1.02], "indication": [1.1, 1.2], "direction": ["up", "down"]},
        **{"serial": "77", "condition": "cc"},
    )
    own = study(readings, u=0.1, source=Source("raw.csv"), mpe__form=MpeForm.SPAN, mpe__span_percent="50")
    texts = {"instrument." + key: "1" for key in ("kind", "serial", "grade", "range_high")}
    texts |= {"circumstances." + key: "1" for key in ("date", "conditions", "standard", "tested_by")}
    own = fields.put(
        own,
        texts
        | {"instrument.grade": "50", "instrument.unit": "V", "instrument.range_low": "0", "instrument.range_high": "2"},
    )
    laboratory = replace(LABORATORY, address="Here", accreditation="A-1")
    issued = issuing.issue(project_of(own, **dict.fromkeys(DETAILS, "1")), "g", laboratory).issued[0]
    values = Values(issuing.as_issued(issued), [])
    assert {name.key for name in every_name() if not str(values.get(name))} <= {"doubts", "edits"}
    assert set(DETAILS) <= set(names.keys_of(""))


def test_no_spelling_has_two_meanings():
    for name in every_name():
        lead = f"{name.family}." * bool(name.family)
        assert {names.looked_up(lead + own) for own in (name.key, *names.keys_of(name.family)[name.key])} == {name}


@pytest.mark.parametrize("code", ["en", "ru"])
def test_the_manual_lists_the_names(code):
    page = page_path("own-forms", code).read_text("utf-8")
    written = names.PLACEHOLDER.findall(page)
    after_the_dot = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\| (`\w+`.*?) \|", page)))
    listed = {names.looked_up(own) for own in (*written, *(f"pair.{own}" for own in after_the_dot))}
    assert None not in listed
    assert {name for name in every_name() if name.family != "point"} <= listed
    assert {name.family for name in listed} == {"", *names.known()["family"]}
