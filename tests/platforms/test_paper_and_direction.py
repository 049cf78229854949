"""Paper sizes, printers that refuse a layout, and names that are written from right to left."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QPageLayout, QTextLayout, QTextOption
from PySide6.QtPrintSupport import QPrinter

from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.printing.pages import typeset
from rehabgym_gui.ui.widgets.text import label


@pytest.mark.parametrize(
    ("locale", "paper"), [("fr_CA", "letter"), ("es_MX", "letter"), ("en_PH", "letter"), ("en_GB", "a4")]
)
def test_paper_follows_the_country(qapp, locale, paper):
    before = QLocale()
    QLocale.setDefault(QLocale(locale))
    try:
        assert devices.usual_paper() == paper
    finally:
        QLocale.setDefault(before)


def test_a_printer_that_refuses_the_whole_layout_still_turns_to_landscape(qapp):
    class Refusing(QPrinter):
        def setPageLayout(self, _layout):
            return False

    devices.set_layout(printer := Refusing(), devices.page_layout("a4", landscape=True))
    assert printer.pageLayout().orientation() == QPageLayout.Orientation.Landscape


def from_left_to_right(text, parts):
    layout, option = QTextLayout(text), QTextOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    layout.setTextOption(option)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return sorted(parts, key=lambda part: line.cursorToX(text.index(part) + 1)[0])


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("سمير نصار (401-17)", ["401", "17"]),
        ("سمير 09:15–09:30", ["09:15", "09:30"]),
        ("רובוט יד → הליכון", ["רובוט", "הליכון"]),
    ],
)
def test_digits_and_arrows_keep_their_order_beside_such_names(qapp, text, parts):
    assert from_left_to_right(text, parts) != parts
    assert from_left_to_right(label(text).text(), parts) == parts
    assert from_left_to_right(typeset(text, 500).toPlainText(), parts) == parts
