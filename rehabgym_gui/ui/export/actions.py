"""Print and Export in the window."""

import datetime
from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.export import formats
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.form import Form

_TARGETS = {
    "printer": "Printer",
    ".pdf": "PDF",
    ".xlsx": "Excel: the timetable",
    ".csv": "CSV: the timetable",
    ".png": "PNG: the charts",
}
_PAGED = ("printer", ".pdf")
_COPIES = {"wall": "For the wall: nothing clinical", "therapist": "Therapist’s copy, with limits"}


def export(parent: QWidget, document: Document, records: Records, target: str, on_paper: Callable[[], object]) -> str:
    """Ask for the format, then print or export the plan. Return the message for the user.

    `on_paper` is called once a sheet has been printed, or saved as a PDF.
    """
    table = Timetable.of(document.gym)
    if table is None or not table.current:
        return "There is no up-to-date plan to print or export. Plan the session first."
    stored = settings.settings()
    warning = f"{table.reviewed()}. It will be marked as a draft." if table.unreviewed else ""
    form = Form(parent, "Print or export", "Continue…", f"{table.unanswered()} {warning}".strip())
    is_printing = target == "printer"
    kind = form.choice("To", _TARGETS, stored.value("print_to", target) if is_printing else target)
    copy = form.choice("Sheet", _COPIES)
    paper = form.choice("Paper", {"a4": "A4", "letter": "Letter"}, devices.usual_paper())
    form.add("Patients", initials := QCheckBox("Initials only"))
    initials.setChecked(stored.value("initials") == "yes")
    done, about = [], [patient.record for patient in table.gym.patients]

    def offer_what_applies() -> None:
        for choice in (copy, paper):
            choice.setEnabled(kind.currentData() in _PAGED)

    def check_still_current() -> None:
        """Refuse if the plan has changed. Another window may have set a limit while a dialog was open."""
        document.refresh()
        if not (latest := Timetable.of(document.gym)) or not latest.current or latest.blocks != table.blocks:
            raise InputError("The plan has changed or become outdated meanwhile. Cancel, and look at it again.")

    def apply() -> None:
        check_still_current()
        shown, suffix = table.with_initials() if initials.isChecked() else table, kind.currentData()
        if is_printing and suffix in _PAGED:
            stored.setValue("print_to", suffix)
        stored.setValue("paper", paper.currentData())
        stored.setValue("initials", "yes" if initials.isChecked() else "no")
        for_therapist = suffix in _PAGED and copy.currentData() == "therapist"
        drawing = formats.printout(shown, datetime.datetime.now(), for_therapist=for_therapist)
        if suffix == "printer":
            layout = devices.page_layout(paper.currentData(), landscape=True)
            if devices.ask_and_print(form, drawing, layout, check_still_current):
                done.append(records.exported("Printed a plan", about))
            return
        name = document.title + (" (therapist)" if for_therapist else "") + suffix
        near = (document.path.parent if document.path else settings.last_folder()) / name
        if path := dialogs.pick_file(form, "Export", f"{_TARGETS[suffix]} (*{suffix})", near, save_as=suffix):
            if path.resolve() == (document.path and document.path.resolve()):
                raise InputError("That is the gym’s own file. Choose another name.")
            check_still_current()
            content = formats.pdf(drawing, paper.currentData()) if suffix == ".pdf" else formats.encoded(shown, suffix)
            write_bytes(path, content)
            done.append(records.exported("Exported a plan", about, path))

    kind.currentIndexChanged.connect(offer_what_applies)
    offer_what_applies()
    form.run(apply)
    if done and kind.currentData() in _PAGED:
        on_paper()
    return "".join(done)
