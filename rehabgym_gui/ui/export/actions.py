"""Print and Export in the window."""

from PySide6.QtCore import QLocale
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.export import formats, printout
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.form import Form

_TARGETS = {
    "printer": "Printer",
    ".pdf": "PDF: chart, switches and cards",
    ".xlsx": "Excel: the timetable",
    ".csv": "CSV: the timetable",
    ".png": "PNG: the charts",
}


def export(parent: QWidget, document: Document, target: str) -> str:
    """Ask how, and do it. Returns what to tell the user."""
    table = Timetable.of(document.gym)
    if table is None or not table.current:
        return "There is no up-to-date plan to print or export. Plan the session first."
    stored, american = settings.settings(), QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    warning = f"{table.reviewed()}. It will be marked as a draft." if table.unreviewed else ""
    form = Form(parent, "Print or export", "Continue…", warning)
    kind = form.choice("To", _TARGETS, target)
    paper = form.choice(
        "Paper", {"a4": "A4", "letter": "Letter"}, stored.value("paper", "letter" if american else "a4")
    )
    form.add("Patients", initials := QCheckBox("Initials only"))
    initials.setChecked(stored.value("initials") == "yes")
    done = []

    def apply() -> None:
        shown, suffix = table.with_initials() if initials.isChecked() else table, kind.currentData()
        stored.setValue("paper", paper.currentData())
        stored.setValue("initials", "yes" if initials.isChecked() else "no")
        if suffix == "printer":
            _print(form, shown, paper.currentData())
            return
        near = (document.path.parent if document.path else settings.last_folder()) / (document.title + suffix)
        if path := dialogs.pick_file(form, "Export", f"{_TARGETS[suffix]} (*{suffix})", near, save_as=suffix):
            if path.resolve() == (document.path and document.path.resolve()):
                raise InputError("That is the gym’s own file. Choose another name.")
            write_bytes(path, formats.encoded(shown, suffix, paper.currentData()))
            done.append(f"Exported to {path}")

    form.run(apply)
    return "".join(done)


def _print(parent: QWidget, table: Timetable, paper: str) -> None:
    printer = QPrinter()
    printer.setPageLayout(printout.page_layout(paper))
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    if dialogs.run(dialog):
        printer.setResolution(printout.DPI)
        printout.paint(table, printer)
