"""A list with a tick box for each entry."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QAbstractItemModel, QEvent, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleOptionViewItem

from rehabgym_gui.ui.widgets.text import TextCells

_KEY = Qt.ItemDataRole.UserRole


class _WholeRowTicks(TextCells):
    """A click anywhere on an entry ticks it. Qt would only highlight it, which looks as if it were ticked."""

    def editorEvent(
        self,
        event: QEvent,
        model: QAbstractItemModel,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> bool:
        by_left_button = isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.LeftButton
        if not by_left_button or event.type() != QEvent.Type.MouseButtonRelease:
            return super().editorEvent(event, model, option, index)
        role = Qt.ItemDataRole.CheckStateRole
        was_ticked = Qt.CheckState(index.data(role)) == Qt.CheckState.Checked
        return model.setData(index, (Qt.CheckState.Unchecked if was_ticked else Qt.CheckState.Checked).value, role)


class Checklist(QListWidget):
    def __init__(self, name: str, labels: Mapping[str, str], ticked: Collection[str] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setItemDelegate(_WholeRowTicks(self))
        self.fill(labels, ticked)

    def fill(self, labels: Mapping[str, str], ticked: Collection[str]) -> None:
        self.clear()
        for key, text in labels.items():
            item = QListWidgetItem(text, self)
            item.setData(_KEY, key)
            item.setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)
        self.setCurrentRow(0)

    def entries(self) -> list[QListWidgetItem]:
        return [self.item(index) for index in range(self.count())]

    def ticked(self) -> tuple[str, ...]:
        return tuple(item.data(_KEY) for item in self.entries() if item.checkState() == Qt.CheckState.Checked)
