"""A list with a tick box for each entry."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

_KEY = Qt.ItemDataRole.UserRole


class Checklist(QListWidget):
    def __init__(self, name: str, labels: Mapping[str, str], ticked: Collection[str] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setSpacing(2)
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
