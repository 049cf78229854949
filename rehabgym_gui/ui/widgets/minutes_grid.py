"""A table whose last column takes the minutes trained."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, TypeVar

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.tables import typed_values
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import column

_Key = TypeVar("_Key", bound=Hashable)


class MinutesGrid(QWidget, Generic[_Key]):
    """The rows that have no entry in `minutes` stay out of the way until they are asked for."""

    def __init__(
        self, titles: Sequence[str], rows: Mapping[_Key, Sequence[str]], minutes: Mapping[_Key, float]
    ) -> None:
        super().__init__()
        self._rows, self._minutes = rows, minutes
        self._fields: dict[_Key, QLineEdit] = {}
        self._grid, others = Grid("Minutes done"), QCheckBox("Show the other robots")
        self._grid.show_rows((*titles, "Done (min)"), list(rows.values()))
        self.setLayout(column(self._grid, others))
        others.setVisible(bool(minutes) and len(minutes) < len(rows))
        others.toggled.connect(self._show_others)
        self._show_others(not minutes)
        if self._fields:
            self.setFocusProxy(next(iter(self._fields.values())))

    def _show_others(self, shown: bool) -> None:
        """A row in which something was typed never hides."""
        for index, key in enumerate(self._rows):
            if key not in self._fields and (shown or key in self._minutes):
                field = self._fields[key] = QLineEdit(typed_values.shown(self._minutes.get(key, 0)))
                field.setAccessibleName(f"Minutes done, {', '.join(self._rows[key][:2])}")
                self._grid.setCellWidget(index, self._grid.columnCount() - 1, field)
            typed = key in self._fields and self._fields[key].text().strip() not in ("", "0")
            self._grid.setRowHidden(index, not (shown or typed or key in self._minutes))
        in_order = [self._fields[key] for key in self._rows if key in self._fields]
        for before, after in zip([self._grid, *in_order], in_order, strict=False):
            QWidget.setTabOrder(before, after)

    def entered(self) -> dict[_Key, float]:
        return {key: _read(field) for key, field in self._fields.items()}


def _read(field: QLineEdit) -> float:
    try:
        if 0 <= (value := typed_values.optional(field.text()) or 0) <= DAY:
            return value
    except InputError:
        pass
    field.setFocus()
    raise InputError(f"{field.accessibleName()}: must be a number from 0 to {DAY}.")
