"""Pages look the same on any printer."""

import unicodedata

import pytest
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrinter

from rehabgym_gui.ui.printing import devices


def printed(drawing, path, dpi, *, landscape=False):
    """Each piece of text, with its page, and its place and size in points."""
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    printer.setResolution(dpi)
    printer.setPageLayout(devices.page_layout("a4", landscape=landscape))
    devices.paint(drawing, printer)
    return pieces_of(path)


def pieces_of(path):
    pieces = []
    for number, page in enumerate(PdfReader(path).pages):

        def note(text, page_matrix, text_matrix, _font, size, number=number):
            if text.strip():
                place = page_matrix[4], page_matrix[5]
                plain = " ".join(unicodedata.normalize("NFKC", text).split())  # without ligatures
                pieces.append((plain, number, *place, size * abs(page_matrix[0] * text_matrix[0])))

        page.extract_text(visitor_text=note)
    return pieces


def assert_alike(coarse, fine):
    assert [piece[:2] for piece in fine] == [piece[:2] for piece in coarse]
    for one, other in zip(coarse, fine, strict=True):
        assert one[2:4] == pytest.approx(other[2:4], abs=2)
        assert one[4] == pytest.approx(other[4], rel=0.02)


def test_text_flows_over_pages_alike_at_any_resolution(qapp, tmp_path):
    def drawing(pages):
        pages.begin("Notes <b>", mark="DRAFT", foot="Made up.")
        pages.flow((f"<big>Line</big> {number}" for number in range(50)), title="Lines", framed=True)

    coarse, fine = (printed(drawing, tmp_path / f"{dpi}.pdf", dpi) for dpi in (96, 600))
    assert [piece[1] for piece in coarse if "Notes <b>" in piece[0]] == [0, 1]
    assert_alike(coarse, fine)
