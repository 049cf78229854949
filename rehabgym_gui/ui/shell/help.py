"""Help on F1, with a search."""

from importlib import resources

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from rehabgym_gui.clinic.basics.identity import folded
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button


def show_help(parent: QWidget) -> None:
    dialog = parent.findChild(QDialog, "help") or _HelpDialog(parent)
    dialog.show()
    dialog.activateWindow()


def _matching(page: str, wanted: str) -> str:
    """The sections' titles and their tables' heads, with only the lines that have every word."""
    words, found = folded(wanted).split(), []
    for section in page.split("\n## ")[1:]:
        title, *lines = filter(None, section.splitlines())
        rule = next((index for index, line in enumerate(lines) if line.startswith("| ---")), 0)
        head, body = (lines[rule - 1 : rule + 1], lines[rule + 1 :]) if rule else ([], lines)
        if hits := [line for line in body if all(word in folded(line) for word in words)]:
            found += [f"## {title}", "", *head, *hits, ""]
    return "\n".join(found) or "Nothing in Help has these words."


class _HelpDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("help")
        self.setWindowTitle("RehabGym help")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._page = resources.files("resources").joinpath("help.md").read_text(encoding="utf-8")
        search, self._text = QLineEdit(), QTextBrowser()
        search.setPlaceholderText("Search")
        search.setAccessibleName("Search help")
        search.textChanged.connect(self._show)
        self._text.setAccessibleName("Help")
        self._text.document().setDocumentMargin(14)
        self.setLayout(column(search, self._text, row(STRETCH, button("Close", self.close)), margin=10))
        self.resize(min(720, parent.width()), parent.height() - 40)
        self._show("")

    def _show(self, wanted: str) -> None:
        self._text.setMarkdown(_matching(self._page, wanted) if wanted.strip() else self._page)
