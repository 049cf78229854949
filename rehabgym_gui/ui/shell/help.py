"""Help on F1."""

from importlib import resources

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button


def show_help(parent: QWidget) -> None:
    dialog = parent.findChild(QDialog, "help")
    if dialog is None:
        dialog, text = QDialog(parent), QTextBrowser()
        dialog.setObjectName("help")
        dialog.setWindowTitle("RehabGym help")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text.setAccessibleName("Help")
        text.document().setDocumentMargin(14)
        text.setMarkdown(resources.files("resources").joinpath("help.md").read_text(encoding="utf-8"))
        dialog.setLayout(column(text, row(STRETCH, button("Close", dialog.close)), margin=10))
        dialog.resize(min(720, parent.width()), parent.height() - 40)
    dialog.show()
    dialog.activateWindow()
