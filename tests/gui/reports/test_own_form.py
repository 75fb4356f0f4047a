from tests.engine.files.reports.own_forms.forms import plain_form, text_of
from tests.gui.user import click, enter, pick, press, ready, type_text, within


def test_a_starter_is_saved_filled_and_remembered(launch, tmp_path):
    def first(dialog):
        assert not within(dialog, "report.own.fill").isVisible()
        pick(within(dialog, "report.language"), "Русский")
        click(within(dialog, "report.own.starter"))
        press("Close")(dialog)

    def second(dialog):
        assert within(dialog, "report.own.name").plain == "form.xlsx"
        pick(within(dialog, "report.language"), "Русский")
        within(dialog, "report.customer").setFocus()
        type_text(within(dialog, "report.customer"), "=Acme")
        ready(dialog)
        click(within(dialog, "report.own.fill"))
        assert "out.xlsx" in dialog.status.plain
        press("Close")(dialog)

    for answers in ((first, press("Excel"), enter(tmp_path / "form")), (second, enter(tmp_path / "out"))):
        user = launch()
        user.click("example.gauge-run")
        with user.dialogs(*answers):
            user.click("report")
        user.window.session.history.setClean()
        user.quit()
    assert "{{точка.погрешность}}" in text_of(tmp_path / "form.xlsx")
    assert all(own in text_of(tmp_path / "out.xlsx") for own in ("=Acme", "ЧЕРНОВИК", "800440"))


def test_a_wrong_form_is_not_taken_and_the_chosen_one_is_never_replaced(gauge, tmp_path):
    wrong, form = plain_form(tmp_path, ".xlsx", "{{custmer}}"), plain_form(tmp_path, ".docx", "{{customer}}")
    before = form.read_bytes()

    def report(dialog):
        click(within(dialog, "report.own.choose"))
        assert not within(dialog, "report.own.fill").isVisible()
        for name in ("own.choose", "own.fill", "docx"):
            click(within(dialog, f"report.{name}"))
        assert form.read_bytes() == before
        form.unlink()
        click(within(dialog, "report.own.fill"))
        press("Close")(dialog)

    over_it = (enter(form), press("Yes"), press("OK", "“form.docx” is among the files being read"))
    refusal = press("OK", "Sheet!A1: there is no placeholder {{custmer}}")
    with gauge.dialogs(report, enter(wrong), refusal, enter(form), *over_it, *over_it, press("OK", "Cannot read")):
        gauge.click("report")


def test_an_issued_report_is_filled_as_it_was_issued(gauge, tmp_path):
    form = plain_form(tmp_path, ".docx", "<{{number}}>")

    def report(dialog):
        within(dialog, "report.number").setFocus()
        type_text(within(dialog, "report.number"), "7")
        ready(dialog)
        for name in ("issue", "own.choose", "own.fill"):
            click(within(dialog, f"report.{name}"))
        press("Close")(dialog)

    with gauge.dialogs(report, press("Issue"), enter(form), enter(tmp_path / "out")):
        gauge.click("report")
    text = text_of(tmp_path / "out.docx")
    assert ("<7>" in text, "Issued on" in text, "DRAFT" in text) == (True, True, False)
