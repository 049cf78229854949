"""Draws a name in a box, in the fullest form that fits."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from rehabgym_gui.clinic.basics.direction import isolated

_SLIGHTLY_SMALLER = (1, 0.88)
_SMALLEST = 0.72


def draw_fitting(
    painter: QPainter,
    box: QRectF,
    forms: Sequence[str],
    *,
    align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
    scales: Sequence[float] = _SLIGHTLY_SMALLER,
) -> bool:
    """Draw the first form that fits, and return whether one did. A name is never cut, as two could then look alike."""
    font = painter.font()
    attempts = [(form, scale) for form in forms for scale in scales] + [(forms[-1], min(_SMALLEST, *scales))]
    for form, scale in attempts:
        fitted = _scaled(font, scale)
        metrics = QFontMetricsF(fitted)
        for lines in _line_breaks(form.split(), metrics, box):
            if max(map(metrics.horizontalAdvance, lines)) <= box.width():
                painter.setFont(fitted)
                painter.drawText(
                    box, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, isolated("\n".join(lines))
                )
                painter.setFont(font)
                return True
    return False


def _scaled(font: QFont, scale: float) -> QFont:
    scaled = QFont(font)
    if font.pixelSize() > 0:
        scaled.setPixelSize(max(1, round(font.pixelSize() * scale)))
    else:
        scaled.setPointSizeF(font.pointSizeF() * scale)
    return scaled


def _line_breaks(words: list[str], metrics: QFontMetricsF, box: QRectF) -> Iterator[list[str]]:
    """Yield the words as one line. If the box is tall enough, then yield their most even split into two lines."""
    yield [" ".join(words)]
    if len(words) > 1 and box.height() >= 1.9 * metrics.height():
        splits = ([" ".join(words[:count]), " ".join(words[count:])] for count in range(1, len(words)))
        yield min(splits, key=lambda lines: max(map(metrics.horizontalAdvance, lines)))
