"""The sheet on screen, which turns what is typed and pasted into edits of the document."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent

from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.setup.sheet.cells import Cells
from rehabgym_gui.ui.setup.sheet.layout import Layout
from rehabgym_gui.ui.setup.sheet.pasting import Interpretation, Pasting
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.cell_grid import CellGrid, Index, Typed
from rehabgym_gui.ui.widgets.cell_walk import Cell
from rehabgym_gui.ui.widgets.copied_cells import Copied
from rehabgym_gui.ui.widgets.in_sight import WhenInSight
from rehabgym_gui.ui.widgets.text import KEEP_THE_END

_WIDEST_COLUMN = 360


class Sheet(CellGrid):
    def __init__(self, document: Document, layout: Layout) -> None:
        super().__init__(layout.name)
        self._document, self._layout = document, layout
        self._show_rare = False
        self.cells = Cells(self, layout)
        self.setModel(self.cells)
        self.cells.ticked.connect(self._tick)
        self.setHorizontalScrollMode(CellGrid.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setVisible(layout.named_rows)
        self.verticalHeader().setMaximumWidth(_WIDEST_COLUMN)
        self.setWordWrap(True)
        self.verticalHeader().setTextElideMode(KEEP_THE_END)
        document.changed.connect(WhenInSight(self, self._refresh).ask)
        document.stepped.connect(self._start_again)
        document.opened.connect(self._start_again)
        document.opened.connect(lambda: self.select((0, 0)))
        self._refresh()

    @property
    def rows(self) -> Sequence[Named]:
        return self._layout.rows(self._document.gym)

    def show_rare(self, shown: bool) -> None:
        """Show or hide the rare columns. One that holds a value always shows, as a limit must never be out of sight."""
        self._show_rare = shown
        for index, each in enumerate(self.cells.columns):
            self.setColumnHidden(index, each.rare and not shown and not any(row[index] for row in self.cells.texts))
        self._make_room_for_texts()

    def apply(self, action: str, change: Callable[[Gym], Gym]) -> bool:
        """Make an edit as one undoable step, and return whether it succeeded. A refusal is shown beside the cell."""
        return self.attempt(lambda: self._document.edit(action, change(self._document.gym)))

    def put(self, action: str, cells: Sequence[Typed]) -> None:
        before = self._document.gym
        self._document.edit(action, self._layout.typed_into(before, cells))
        if self._document.gym != before:
            self._point_out_doubt(cells)

    def _tick(self, row: int, column: int, ticked: bool) -> None:
        if tick := self.cells.columns[column].tick:
            self.apply("Tick a skill" if ticked else "Untick a skill", lambda gym: tick(gym, self.rows[row], ticked))

    def put_range(self, copied: Copied, corner: Cell) -> None:
        hidden = {index for index in range(len(self.cells.columns)) if self.isColumnHidden(index)}
        interpretations = Pasting(self._document.gym, self._layout, hidden).interpretations(copied, corner)
        if chosen := interpretations[0] if len(interpretations) == 1 else self._ask_which(interpretations):
            self._document.edit("Paste", chosen.gym)
            if chosen.remark:
                self.callout.remark(chosen.remark, self.cells.index(max(len(self.rows) - 1, 0), 0))

    def _ask_which(self, interpretations: Sequence[Interpretation]) -> Interpretation | None:
        lines = "\n".join(f"{each.name}: {each.meaning}" for each in interpretations)
        names = {index: each.name for index, each in enumerate(interpretations)}
        index = dialogs.choose(self, f"What you copied can be read in two ways.\n\n{lines}", names)
        return None if index is None else interpretations[index]

    def open_picker(self, index: Index) -> bool:
        pick = self.cells.columns[index.column()].pick if 0 <= index.row() < len(self.rows) else None
        if pick:
            entry = self.rows[index.row()]
            self.apply(f"Edit {self._layout.name.lower()}", lambda gym: pick(self, gym, entry))
        return pick is not None

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.cells.texts or not self.cells.columns:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self._layout.empty)

    def _point_out_doubt(self, cells: Sequence[Typed]) -> None:
        for row, column, _ in cells:
            if row < len(self.cells.looks) and (look := self.cells.looks[row][column]).doubtful:
                self.callout.remark(f"{self.cells.names[row]}: {look.remark}", self.cells.index(row, column))
                return

    def _start_again(self) -> None:
        self.callout.hide()
        self.setProperty("invalid", False)
        self.start_afresh()

    def _refresh(self) -> None:
        current, texts_before = self.currentIndex(), self.cells.texts
        if self.cells.follow(self._document.gym):
            self._fit_titles()
            row = min(max(current.row(), 0), self.cells.rowCount() - 1)
            self.select((row, min(max(current.column(), 0), len(self.cells.columns) - 1)))
        if self.cells.texts is not texts_before:
            self.viewport().update()  # a cell's look can change while its text stays the same
            self.show_rare(self._show_rare)

    def _fit_titles(self) -> None:
        metrics = self.fontMetrics()
        for index, each in enumerate(self.cells.columns):
            title = max(map(metrics.horizontalAdvance, each.title.split("\n"))) + 26
            self.setColumnWidth(index, max(min(title, 220), metrics.horizontalAdvance("0" * each.chars)))

    def _make_room_for_texts(self) -> None:
        """Widen each column to its texts and their marks. A text that is longer still wraps, so that none is cut."""
        wraps = False
        for index, each in enumerate(self.cells.columns):
            if self.cells.texts and not self.isColumnHidden(index):
                needed = max(
                    self.fontMetrics().horizontalAdvance(texts[index])
                    + (40 if looks[index].doubtful else 14)
                    + (22 if each.tick else 0)
                    for texts, looks in zip(self.cells.texts, self.cells.looks, strict=True)
                )
                self.setColumnWidth(index, max(self.columnWidth(index), min(needed, _WIDEST_COLUMN)))
                wraps |= needed > _WIDEST_COLUMN
        for row in range(len(self.cells.texts)):
            usual = self.verticalHeader().defaultSectionSize()
            self.setRowHeight(row, max(usual, self.sizeHintForRow(row)) if wraps else usual)
