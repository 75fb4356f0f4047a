"""A budget's tabs. Only the result is built at once."""

from engine.i18n import _
from gui.documents.report_view import ReportView
from gui.documents.result_page import ResultPage
from gui.editor import Editor
from gui.forms.form import Page
from gui.forms.late_pages import late_pages


def steps(editor: Editor) -> list[Page]:
    def forms() -> list[Page]:
        from gui.procedures.budget.pages import pages  # with them comes all that reads a sheet

        return pages(editor)

    titles = (_("Model"), _("Inputs"), _("Readings and correlations"), _("Coverage"))
    return [*late_pages(editor, titles, forms), ResultPage(editor, ReportView(editor))]
