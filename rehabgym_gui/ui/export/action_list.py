"""The staff's actions on a page, in columns of large type. It never says why someone stops."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.reports import names
from rehabgym_gui.clinic.reports.staff_actions import staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.fitting_text import draw_fitting
from rehabgym_gui.ui.printing.pages import Pages, font

# Lengths, as multiples of the size of type.
_LINE = 1.3
_SPACE = 0.5
_GUTTER = 1.0
_ENOUGH_FOR_A_NAME = 6.5
_BOLD = (True, False, True, False, True)
_NAME_CELLS = (2, 3)

Forms = tuple[str, ...]


class ActionLine(NamedTuple):
    """One printed action. Each cell holds its full text, followed by any shorter forms."""

    time: Forms
    verb: Forms
    patient: Forms
    robot: Forms
    people: Forms


def lines_of(table: Timetable) -> list[ActionLine]:
    """Return a line for each action that is still to be done, and for each block beside which someone must stay."""
    gym, now = table.gym, table.gym.problem.now
    patients, robots = _forms(gym.patients), _forms(gym.robots)

    def line(step: int, verb: str, patient: str, robot: str, skill: str, people: int) -> tuple[int, ActionLine]:
        place, staff = (gym.place_of(robot, skill), *robots[robot][1:]), f"{people} staff" if people > 1 else ""
        return step, ActionLine((gym.clock(step),), (verb,), patients[patient], place, (staff,))

    lines = [
        line(each.step, each.plain_verb, each.patient, each.robot, each.skill, each.people)
        for each in staff_actions(table)
        if each.step >= now or each.until > now
    ]
    lines += [
        line(block.start, "Stay by", block.patient, block.robot, block.skill, attendants)
        for block in table.blocks
        if block.end > now and (attendants := gym.problem.handling_of(block).attendants)
    ]
    return [each for _, each in sorted(lines, key=lambda timed: timed[0])]


def _forms(entries: Sequence[Named]) -> dict[str, Forms]:
    shorter = names.shorter_by_id(entries)
    return {entry.id: (entry.label, *shorter[entry.id]) for entry in entries}


def _draw_cell(painter: QPainter, box: QRectF, forms: Forms) -> None:
    """Prefer a longer form in small type to a name's initials, since it is easier to follow."""
    if not draw_fitting(painter, box, forms[:2]):
        draw_fitting(painter, box, forms[-1:])


@dataclass(frozen=True)
class ActionList:
    lines: Sequence[ActionLine]
    size: int
    page_width: float

    @cached_property
    def columns(self) -> int:
        """The most columns that still leave enough room for a name."""
        needed = sum(self._cell_widths(longest_name=self.size * _ENOUGH_FOR_A_NAME))
        gutter = self.size * _GUTTER
        return max(1, int((self.page_width + gutter) / (needed + gutter)))

    @property
    def least_height(self) -> float:
        return -(-len(self.lines) // self.columns) * self.size * _LINE

    def place(self, pages: Pages) -> None:
        """Fill the columns in turn, from the current position on the page. Use a third column only if it is needed."""
        lines, line_height = list(self.lines), self.size * _LINE
        while lines:
            if pages.room < 3 * line_height and len(lines) > self.columns * int(pages.room / line_height):
                pages.turn()
            depth = max(1, int(pages.room / line_height + 1e-6))
            columns = min(self.columns, max(2, -(-len(lines) // depth)))
            shown, lines = lines[: depth * columns], lines[depth * columns :]
            depth = -(-len(shown) // columns)
            strip = pages.take(depth * line_height - 0.01)
            width = (strip.width() - self.size * _GUTTER * (columns - 1)) / columns
            for column in range(columns):
                box = QRectF(column * (width + self.size * _GUTTER), strip.top(), width, line_height)
                self._paint_column(pages.painter, box, shown[column * depth : (column + 1) * depth])

    def _paint_column(self, painter: QPainter, first_box: QRectF, lines: Sequence[ActionLine]) -> None:
        """Paint one column. The first action of each moment gets the time, and a horizontal line above it."""
        widths = self._widths_within(first_box.width())
        painter.setPen(QPen(Qt.GlobalColor.black, 0.8))
        for index, line in enumerate(lines):
            box = first_box.translated(0, index * first_box.height())
            new_moment = not index or line.time != lines[index - 1].time
            if new_moment:
                painter.drawLine(QLineF(box.topLeft(), box.topRight()))
            cells = line if new_moment else line._replace(time=("",))
            for forms, width, bold in zip(cells, widths, _BOLD, strict=True):
                box.setWidth(width)
                if forms[0]:
                    painter.setFont(font(self.size, bold=bold))
                    _draw_cell(painter, box.adjusted(0, 0, 1 - self.size * _SPACE, 0), forms)
                box.translate(width, 0)

    def _widths_within(self, width: float) -> list[float]:
        """Return the cells' widths. The patient's and the robot's names share the room that the other cells leave."""
        longest = int(width)
        while longest > self.size and sum(self._cell_widths(longest)) > width:
            longest -= 2
        return self._cell_widths(longest)

    def _cell_widths(self, longest_name: float) -> list[float]:
        cut = (min(width, longest_name) if cell in _NAME_CELLS else width for cell, width in enumerate(self._widest))
        return [width + self.size * _SPACE if width else 0 for width in cut]

    @cached_property
    def _widest(self) -> list[float]:
        """The width of the widest full text in each cell."""
        widest = []
        for cell, bold in enumerate(_BOLD):
            metrics, texts = QFontMetricsF(font(self.size, bold=bold)), {line[cell][0] for line in self.lines}
            widest.append(max(map(metrics.horizontalAdvance, texts), default=0))
        return widest
