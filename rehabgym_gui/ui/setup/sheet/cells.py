"""A gym's values as a table model."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QStyle, QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.setup.sheet.layout import Column, Layout, Look
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.cell_grid import Index
from rehabgym_gui.ui.widgets.text import tip

_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()


class Cells(QAbstractTableModel):
    ticked = Signal(int, int, bool)
    """The row and the column of a box that the user has clicked, and whether it is to be ticked."""

    def __init__(self, view: QWidget, layout: Layout) -> None:
        super().__init__(view)
        self._view, self._layout = view, layout
        self._source: object = None
        self.columns: list[Column] = []
        self.names: list[str] = []
        self.texts: list[list[str]] = []
        self.looks: list[list[Look]] = []

    def follow(self, gym: Gym) -> bool:
        """Load the gym's values, and return whether the table's shape changed. An unchanged cell keeps its editor."""
        times = gym.span(0, gym.steps), gym.step_minutes, gym.steps, gym.min_block_minutes, gym.goal_hours
        source = gym.robots, gym.patients, gym.scales, gym.days, gym.for_today, gym.exit_inside, times
        if source == self._source:
            return False
        columns, rows, old = self._layout.columns(gym), self._layout.rows(gym), self.texts
        reshaped = len(rows) != len(old) or [c.title for c in columns] != [c.title for c in self.columns]
        if reshaped:
            self.beginResetModel()
        self._source, self.columns, self.names = source, columns, [entry.label for entry in rows]
        self.texts = [[column.show(gym, entry) for column in columns] for entry in rows]
        self.looks = [[column.look_of(gym, entry) for column in columns] for entry in rows]
        if reshaped:
            self.endResetModel()
        elif rows:
            self._signal_changes(old)
        return reshaped

    def _signal_changes(self, old: list[list[str]]) -> None:
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(old) - 1)
        for row, texts in enumerate(old):
            for column, text in enumerate(texts):
                if text != self.texts[row][column]:
                    self.dataChanged.emit(self.index(row, column), self.index(row, column))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.texts) + bool(self._layout.new_row)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if index.isValid() and self.columns[index.column()].put else flags

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if index.row() < len(self.texts):
            text, look = self.texts[index.row()][index.column()], self.looks[index.row()][index.column()]
        else:
            is_prompt = index.column() == 0 and role == _ROLE.DisplayRole
            text, look = self._layout.new_row if is_prompt else "", Look(filled_in=True)
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            return text
        if role == _ROLE.ToolTipRole:
            column = self.columns[index.column()]
            return tip(look.remark or (text if len(text) > column.chars else column.hint))
        return self._styled(look, role)

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        if role == _ROLE.CheckStateRole:
            self.ticked.emit(index.row(), index.column(), Qt.CheckState(value) == Qt.CheckState.Checked)
        return role == _ROLE.CheckStateRole

    def _styled(self, look: Look, role: int) -> Any:
        if role == _ROLE.AccessibleDescriptionRole:
            return look.remark
        if role == _ROLE.CheckStateRole and look.ticked is not None:
            return Qt.CheckState.Checked if look.ticked else Qt.CheckState.Unchecked
        if role == _ROLE.FontRole and (look.filled_in or look.for_today):
            font = self._view.font()
            font.setItalic(look.filled_in)
            font.setBold(look.for_today)
            return font
        if role == _ROLE.BackgroundRole and look.for_today:
            return QColor(theme.current().notice)
        if role == _ROLE.ForegroundRole and look.filled_in:
            return self._view.palette().placeholderText()
        if role == _ROLE.DecorationRole and look.doubtful:
            return self._view.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> str | None:
        across = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < len(self.columns if across else self.names):
            return None
        if role == _ROLE.DisplayRole:
            return self.columns[section].title if across else self.names[section]
        if role == _ROLE.ToolTipRole:
            return tip(self.columns[section].hint if across else self.names[section])
        return None
