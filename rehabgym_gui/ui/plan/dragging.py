"""Dragging blocks on the Gantt chart."""

from dataclasses import dataclass, replace
from typing import Literal

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import chart_edits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.charts.picture import DropPreview
from solver import Block

Part = Literal["start", "end", "whole"]
_HANDLE_PIXELS = 7


@dataclass
class _Drag:
    block: Block
    part: Part
    pressed: QPoint
    landing: Block
    begun: bool = False


def shifted(gym: Gym, block: Block, part: Part, steps: int) -> Block:
    """Move one end of a block, or all of it, by `steps`. The session and the times to get in and out limit the move."""
    earliest, latest = chart_edits.training_window(gym, block)
    if block.start < earliest:  # it has begun, and the refusal of a move will say so
        earliest = 0
    latest = max(latest, block.end)
    if part == "whole":
        return replace(block, start=min(max(block.start + steps, earliest), latest - block.steps))
    if part == "end":
        return replace(block, steps=min(max(block.steps + steps, 1), latest - block.start))
    start = min(max(block.start + steps, earliest), block.end - 1)
    return replace(block, start=start, steps=block.end - start)


def _who_must_move(table: Timetable, old: Block, new: Block) -> str:
    gym = table.gym

    def named(blocks: list[Block]) -> str:
        return words.listing(list(dict.fromkeys(gym.patient[block.patient].label for block in blocks if block != old)))

    overlapped = named(chart_edits.displaced(gym, table.blocks, [new]))
    crowded = named(chart_edits.rivals_for_staff(gym, table.blocks, old, new))
    overlap = f" Overlaps {overlapped}, who will move." if overlapped else ""
    return overlap + (f" The staff are with {crowded} then, so someone will move." if crowded else "")


def _gain_there(table: Timetable, old: Block, new: Block) -> str:
    before, after = table.gains_in_words([old]), table.gains_in_words([new])
    return f"Predicted: {after}, " + ("as before." if after == before else f"in place of {before}.")


class Dragging(QObject):
    """Snaps to steps, and says what a drop would gain or why it would clash. Escape cancels."""

    dropped = Signal(object, object)
    """Sends the block as it was, and as it was dropped."""
    previewed = Signal(str, bool)
    """Sends the message for the current position, and whether the block would clash there."""
    double_clicked = Signal(object)

    def __init__(self, gantt: Gantt) -> None:
        super().__init__(gantt)
        self._gantt = gantt
        self._drag: _Drag | None = None
        gantt.viewport().installEventFilter(self)
        gantt.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self._drag and event.type() == QEvent.Type.KeyPress:
            self._end()
            return True
        if (
            not isinstance(event, QMouseEvent)
            or watched is self._gantt
            or not (self._gantt.table and self._gantt.table.editable)
        ):
            return False
        point, left = event.position().toPoint(), event.button() == Qt.MouseButton.LeftButton
        if event.type() == QEvent.Type.MouseButtonPress and left:
            self._end()
            if grip := self._grip(point):
                self._drag = _Drag(*grip, point, grip[0])
        elif event.type() == QEvent.Type.MouseButtonDblClick and left:
            self._end()
            self.double_clicked.emit(point)
            return True
        elif event.type() == QEvent.Type.MouseMove:
            self._move(point)
        elif event.type() == QEvent.Type.MouseButtonRelease and left and (drag := self._drag):
            self._end()
            if drag.landing != drag.block:
                self.dropped.emit(drag.block, drag.landing)
        return False

    def _grip(self, point: QPoint) -> tuple[Block, Part] | None:
        gantt = self._gantt
        if not (block := gantt.block_at(point) or gantt.block_at(point - QPoint(_HANDLE_PIXELS // 2, 0))):
            return None
        left, right = (gantt.point_of(step, 0).x() for step in (block.start, block.end))
        handle = min(_HANDLE_PIXELS, (right - left) / 3)
        return block, "end" if abs(point.x() - right) <= handle else "start" if point.x() - left <= handle else "whole"

    def _move(self, point: QPoint) -> None:
        gantt, drag, cursors = self._gantt, self._drag, Qt.CursorShape
        assert gantt.table
        if drag is None:
            grip = self._grip(point)
            shape = (
                cursors.ArrowCursor
                if not grip
                else cursors.OpenHandCursor
                if grip[1] == "whole"
                else cursors.SizeHorCursor
            )
            gantt.viewport().setCursor(shape)
            return
        if not drag.begun and (point - drag.pressed).manhattanLength() < QApplication.startDragDistance():
            return
        step, row = gantt.place_of(point)
        landing = shifted(gantt.table.gym, drag.block, drag.part, round(step - gantt.place_of(drag.pressed)[0]))
        if drag.part == "whole":
            owner = gantt.rows[min(max(row, 0), len(gantt.rows) - 1)].id
            landing = replace(landing, robot=owner) if gantt.by_robot else replace(landing, patient=owner)
        if landing != drag.block:
            landing = chart_edits.as_placed(gantt.table.gym, landing)
        if landing != drag.landing or not drag.begun:
            drag.landing, drag.begun = landing, True
            self._preview(drag.block, landing)

    def _preview(self, old: Block, new: Block) -> None:
        table = self._gantt.table
        assert table
        gym = table.gym
        text = clash = chart_edits.obstacle(gym, [old], [new])
        short = gym.span(new.start, new.end)
        if not clash:
            text = _gain_there(table, old, new) + _who_must_move(table, old, new)
            short = f"{short}  {gym.trained_minutes([new]):g} min"
        row = self._gantt.row_of(new)
        self._gantt.show_drop_preview(DropPreview(row, new.start, new.end, short, gym.problem.held(new), bool(clash)))
        self.previewed.emit(text, bool(clash))

    def _end(self) -> None:
        if self._drag and self._drag.begun:
            self._gantt.show_drop_preview(None)
            self.previewed.emit("", False)
        self._drag = None
