"""Sends pages to a PDF or a printer."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.printing.pages import UNITS_PER_INCH, Pages
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.widgets import dialogs

Drawing = Callable[[Pages], None]
_LETTER_COUNTRIES = {"BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE"}
"""As in the Unicode CLDR's data on paper sizes."""
PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}


def usual_paper() -> str:
    """Return the paper size that was last chosen, or else the country's usual one."""
    stored = str(settings.settings().value("paper"))
    country = QLocale.territoryToCode(QLocale().territory())
    return stored if stored in PAPERS else "letter" if country in _LETTER_COUNTRIES else "a4"


def page_layout(paper: str, *, landscape: bool) -> QPageLayout:
    orientation = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(PAPERS[paper]), orientation, QMarginsF(28, 24, 28, 22))


def pdf(drawing: Drawing, layout: QPageLayout, title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageLayout(layout)
    writer.setTitle(title)
    paint(drawing, writer)
    return bytes(buffer.data().data())


def ask_and_print(parent: QWidget, drawing: Drawing, layout: QPageLayout, check: Callable[[], object] = tuple) -> bool:
    """Returns whether it printed. `check` is called once the dialog has closed, and may refuse with an `InputError`.

    The printer keeps its own resolution, which on macOS cannot be changed.
    """
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    set_layout(printer, layout)
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    if accepted := dialogs.run(dialog):
        check()
        paint(drawing, printer)
    return accepted


def set_layout(printer: QPrinter, layout: QPageLayout) -> None:
    """Windows refuses a whole layout if the printer lacks its paper or needs wider margins. Then take what it can."""
    if not printer.setPageLayout(layout):
        printer.setPageSize(layout.pageSize())
        printer.setPageOrientation(layout.orientation())
        printer.setPageMargins(layout.margins(), layout.units())


def paint(drawing: Drawing, device: QPagedPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer did not accept the job.")
    try:
        drawing(Pages(device, painter))
    finally:
        painter.end()
