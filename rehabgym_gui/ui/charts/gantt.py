"""The Gantt chart, by patient or by robot, in clock time."""

import math
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QToolTip

from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.reports import staff_load, words
from rehabgym_gui.clinic.reports.names import shorter_forms
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.bars import BarsItem
from rehabgym_gui.ui.charts.chart import NAMES_WIDTH, Chart, NameAxis, Tag, TimeAxis
from rehabgym_gui.ui.charts.picture import (
    Bar,
    DropPreview,
    Mark,
    Picture,
    Span,
    picture_of,
    rows_of,
    staff_title,
    with_first_time,
)
from rehabgym_gui.ui.charts.time_window import TimeWindow
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets.text import tip
from rehabgym_gui.ui.widgets.theme import Theme
from solver import Block
from solver.model.rules import Rule

AXIS_HEIGHT = 24
_SOON = 2
_LEAST_HEIGHT = 110
_LEAST_ROW_HEIGHT = 17
_ROOMY_ROW_HEIGHT = 26
_MOST_ROWS_KEPT_IN_SIGHT = 13
_MOST_FOR_NAMES = 0.38
"""The largest fraction of the chart's width that the names may take."""
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Gantt(Chart):
    """Shows a timetable and selects in it. Its owner places `scroller`, which appears when the rows do not fit."""

    margin_changed = Signal(float)
    """Sends the width of the names, which a chart on the same time axis must match."""

    def __init__(self, selection: Selection, colours: Theme | None = None, *, scrolls: bool = True) -> None:
        time, names, totals = TimeAxis("top"), NameAxis("left"), NameAxis("right")
        super().__init__("Timetable chart", colours, top=time, left=names, right=totals)
        self._time, self._names, self._totals = time, names, totals
        self.selection = selection
        self.table: Timetable | None = None
        self.by_robot, self._scrolls = False, scrolls
        self.scroller = QScrollBar(Qt.Orientation.Vertical)
        self.scroller.setVisible(False)
        self.scroller.valueChanged.connect(self._frame)
        self.times = TimeWindow(self)
        self.times.changed.connect(self._redraw_soon)
        self._bars = BarsItem(Picture(self.colours), time)
        self.view.addItem(self._bars, ignoreBounds=True)
        self.view.invertY(True)
        self.plotItem.hideAxis("bottom")
        time.setHeight(AXIS_HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._in_full = False
        self.setMinimumHeight(_LEAST_HEIGHT)
        selection.changed.connect(self._selected)

    @property
    def rows(self) -> tuple[Named, ...]:
        """The patients or the robots. The staff's lane, if there is one, comes below them."""
        return rows_of(self.table, by_robot=self.by_robot, within=self.times.part) if self.table else ()

    def row_of(self, block: Block) -> int:
        """It is -1 for a patient who is not here in the time that is shown."""
        return self._row_numbers().get(block.robot if self.by_robot else block.patient, -1)

    def _row_numbers(self) -> dict[str, int]:
        return {entry.id: index for index, entry in enumerate(self.rows)}

    def show_table(self, table: Timetable | None) -> None:
        self.table = table
        if table and self._scrolls:
            self.times.fit(table.gym)
        self._redraw_soon()

    def show_by_robot(self, by_robot: bool) -> None:
        self.by_robot = by_robot
        self.redraw()

    def show_in_full(self, in_full: bool) -> None:
        """Use large letters where they fit, and keep a usual group's rows visible at any size."""
        self._in_full = in_full
        self.times.set_running(in_full)
        self._redraw_soon()

    def show_drop_preview(self, preview: DropPreview | None) -> None:
        if preview != self._bars.picture.preview:
            self._bars.picture.preview = preview
            self._bars.update()

    def show_now(self, step: float | None) -> None:
        self.times.follow(step)
        if step != self._bars.picture.now:
            self._bars.picture.now = step
            self._bars.update()

    def _redraw_soon(self) -> None:
        self.redraw_in(_SOON, outdated=bool(self.table and self.table.outdated))

    def draw(self) -> None:
        old = self._bars.picture
        picture = Picture(self.colours)
        if table := self.table:
            part = self.times.part
            picture = picture_of(table, self.colours, by_robot=self.by_robot, decorate=self._decorated, within=part)
            self._add_traces(picture, table)
            self._time.show_gym(table.gym)
        self._bars.picture = replace(picture, highlighted_row=self._highlighted_row(), preview=old.preview, now=old.now)
        self._bars.update()
        self._frame()

    def _decorated(self, bar: Bar, block: Block) -> Bar:
        assert self.table
        selection = self.selection
        only_the_patient = not selection.switch and not selection.block and block.patient == selection.patient
        highlighted = selection.lights(block) or (self.by_robot and only_the_patient)
        note = f"{self.table.gym.trained_minutes([block]):g} min"
        bar = with_first_time(self.table, bar, block)
        return replace(bar, marks=_marks(self.table, block), highlighted=highlighted, note=note)

    def _add_traces(self, picture: Picture, table: Timetable) -> None:
        """Mark the places where blocks were dropped and where moves were rejected."""
        gym, row = table.gym, self._row_numbers()
        for block in set(table.plan.moved) - set(table.blocks):
            if (name := block.robot if self.by_robot else block.patient) in row:
                picture.dropped.append(Span(row[name], block.start, block.end))
        for decision in (decision for decision in gym.decisions if decision.rejects):
            comes = 0 if self.by_robot else table.stay(decision.concerns)[0]
            step = min(max(decision.switch.leave, comes), gym.steps)
            owner = decision.switch.source if self.by_robot else decision.concerns
            picture.rejections.append(Span(row.get(owner, -1), step, step))

    def _frame(self) -> None:
        """Fit as many rows as stay legible, and label those."""
        rows, picture = self._margins(), self._bars.picture
        if self._scrolls:
            self._fit_margins([name for name, _ in rows])
        fitting = max(1, min(len(rows), (self.height() - AXIS_HEIGHT - 2) // (self.fontMetrics().height() + 3)))
        fitting = fitting if self._scrolls and not self._all_in_sight(len(rows)) else max(1, len(rows))
        self.scroller.setRange(0, max(0, len(rows) - fitting))
        self.scroller.setPageStep(fitting)
        if self.scroller.parent():
            self.scroller.setVisible(fitting < len(rows))
        top = self.scroller.value()
        self.view.setRange(xRange=self.times.part or (0, picture.steps), yRange=(top, top + fitting), padding=0)
        shown = list(enumerate(rows))[top : top + fitting]
        brief = [forms[0] for forms in shorter_forms([name for name, _ in rows])]
        self._names.show_tags(
            [Tag(i + 0.5, name, i == picture.highlighted_row, brief=brief[i]) for i, (name, _) in shown]
        )
        self._totals.show_tags(
            [Tag(index + 0.5, total, index == picture.highlighted_row) for index, (_, total) in shown]
        )

    def _all_in_sight(self, rows: int) -> bool:
        return self._in_full and rows <= _MOST_ROWS_KEPT_IN_SIGHT

    def _fit_margins(self, names: list[str]) -> None:
        roomy = self.height() - AXIS_HEIGHT >= _ROOMY_ROW_HEIGHT * len(names)
        if (style := "font-size: 12pt" if self._in_full and roomy else "") != self.styleSheet():
            self.setStyleSheet(style)
        rows_height = AXIS_HEIGHT + _LEAST_ROW_HEIGHT * len(names) if self._all_in_sight(len(names)) else 0
        self.setMinimumHeight(max(_LEAST_HEIGHT, rows_height))
        if (width := self._width_for(names)) != self._names.fixedWidth:
            self._names.setWidth(width)
            self.margin_changed.emit(width)

    def _width_for(self, names: list[str]) -> float:
        bold = QFont(self.font())
        bold.setBold(True)
        longest = max(map(QFontMetrics(bold).horizontalAdvance, names), default=0)
        return float(max(NAMES_WIDTH, min(longest + 14, self.width() * _MOST_FOR_NAMES)))

    def _margins(self) -> list[tuple[str, str]]:
        """Return the texts to the left and to the right of each row."""
        margins = [(entry.label, self._total(entry)) for entry in self.rows]
        if self.table and (loads := self._bars.picture.loads):
            busy = sum((load.end - load.start) * load.fraction for load in loads) / self.table.gym.steps
            margins.append((staff_title(self.table.gym), f"{busy:.0%} busy"))
        return margins

    def _total(self, entry: Named) -> str:
        assert self.table
        own = [block for block in self.table.blocks if entry.id == (block.robot if self.by_robot else block.patient)]
        minutes = f"{self.table.gym.trained_minutes(own):g} min"
        return minutes if own or self.by_robot else "no training"

    def _highlighted_row(self) -> int | None:
        patients = [] if self.by_robot else [entry.id for entry in self.rows]
        return patients.index(self.selection.patient) if self.selection.patient in patients else None

    def _selected(self) -> None:
        self._redraw_soon()
        self._reveal_selection()
        block, highlighted = self.selection.block, self._highlighted_row()
        if self.table and block in self.table.blocks and block:
            self.setAccessibleDescription(words.block(self.table.gym, block))
            highlighted = self.row_of(block)
        if highlighted is not None:
            self.scroller.setValue(
                min(max(self.scroller.value(), highlighted - self.scroller.pageStep() + 1), highlighted)
            )

    def _reveal_selection(self) -> None:
        block, switch = self.selection.block, self.selection.switch
        if block:
            self.times.reveal(block.start, block.end)
        elif switch:
            self.times.reveal(switch.leave, switch.start)

    def point_of(self, step: float, row: float) -> QPoint:
        """Return the pixel of a step and a row. The middle of the first row is 0.5."""
        point: QPoint = self.mapFromScene(self.view.mapViewToScene(QPointF(step, row)))
        return point

    def place_of(self, point: QPoint) -> tuple[float, int]:
        """Return the step and the row at a pixel. Either may lie outside the chart."""
        place = self.view.mapSceneToView(self.mapToScene(point))
        return place.x(), math.floor(place.y())

    def block_at(self, point: QPoint) -> Block | None:
        step, row = self.place_of(point)
        first, last = self.view.viewRange()[0]
        if self.table is None or not first <= step < last:
            return None
        for block in self.table.blocks if row >= 0 else ():
            begin, end = self.table.gym.problem.held(block)
            if begin <= step < end and self.row_of(block) == row:
                return block
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self.place_of(event.position().toPoint())[1]
        if self.table and (block := self.block_at(event.position().toPoint())):
            self.selection.select_block(self.table, block)
        else:
            self.selection.select(self.rows[row].id if not self.by_robot and 0 <= row < len(self.rows) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """pyqtgraph's scene has seen no press, so it must see no release."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if self.table and self.table.blocks and plain and event.key() in _ARROWS:
            self.selection.select_block(self.table, self._neighbour(self.table, *_ARROWS[Qt.Key(event.key())]))
        elif event.key() == Qt.Key.Key_Escape:
            self.selection.select()
        else:
            event.ignore()

    def _neighbour(self, table: Timetable, across: int, down: int) -> Block:
        here, order = self.selection.block, [entry.id for entry in rows_of(table, by_robot=self.by_robot)]
        row = {block: order.index(block.robot if self.by_robot else block.patient) for block in table.blocks}
        if here is None or here not in table.blocks:
            return min(table.blocks, key=lambda block: (block.patient != self.selection.patient, row[block]))
        offsets = {block: (row[block] - row[here], block.start - here.start) for block in table.blocks}
        ahead = [b for b, (rows, steps) in offsets.items() if rows * down > 0 or (not rows and steps * across > 0)]
        return min(ahead, key=lambda block: tuple(map(abs, offsets[block])), default=here)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tip(self.describe(event.pos())), self)
            return True
        return bool(super().viewportEvent(event))

    def describe(self, point: QPoint) -> str:
        if self.table and (block := self.block_at(point)):
            gain = f"Predicted: {self.table.scores_of(block)}"
            marks = ", ".join(_marks(self.table, block)).capitalize()
            return "\n".join(
                filter(None, (words.block(self.table.gym, block), _handling(self.table, block), gain, marks))
            )
        step, row = self.place_of(point)
        if self.table and self._bars.picture.loads and row == len(self.rows):
            return _staff_at(self.table, step)
        return self.rows[row].label if 0 <= row < len(self.rows) else ""

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.times.zoom(closer=event.angleDelta().y() > 0, around=self.place_of(event.position().toPoint())[0])
        elif (
            event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            or event.angleDelta().x()
            or not self.scroller.maximum()
        ):
            self.times.scroller.wheelEvent(event)
        else:
            self.scroller.wheelEvent(event)

    def fit_to_size(self) -> None:
        self._frame()


def _handling(table: Timetable, block: Block) -> str:
    gym, (begin, end) = table.gym, table.gym.problem.held(block)
    breaks = (("Break", *pause) for pause in gym.problem.pauses(block))
    spans = (("Getting in", begin, block.start), *breaks, ("Getting out", block.end, end))
    times = (f"{what} {gym.span(start, until)}" for what, start, until in spans if start < until)
    return ". ".join([*times, *map(str.capitalize, table.notes_on(block))])


def _staff_at(table: Timetable, step: float) -> str:
    gym = table.gym
    for stretch in staff_load.busy_stretches(gym.problem, table.blocks):
        if stretch.start <= step < stretch.end:
            tasks = words.listing([words.task(gym, task) for task in stretch.tasks])
            return f"{gym.span(stretch.start, stretch.end)}: {tasks}"
    is_away = any(begin <= step < end for begin, end in gym.problem.staff_away)
    return words.rule(gym, Rule("staff_away")) if is_away else "The staff are free"


def _marks(table: Timetable, block: Block) -> tuple[Mark, ...]:
    marks: dict[Mark, bool] = {
        "accepted": block in table.after_accepted,
        "pinned": block in table.gym.pins,
        "moved": block in table.plan.moved and block.end > table.gym.problem.now,
        "done": block in table.gym.problem.finished,
    }
    return tuple(mark for mark, shown in marks.items() if shown)
