"""A table whose last column takes the minutes trained."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, TypeVar

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.minutes_table import MinutesTable

_Key = TypeVar("_Key", bound=Hashable)


class MinutesGrid(QWidget, Generic[_Key]):
    """Hides the rows that have no entry in `minutes` until the user asks for them."""

    def __init__(
        self, titles: Sequence[str], rows: Mapping[_Key, Sequence[str]], minutes: Mapping[_Key, float]
    ) -> None:
        super().__init__()
        self._keys, self._given, self._column = list(rows), minutes, len(titles)
        self._table = MinutesTable("Minutes done", (*titles, "Done (min)"), list(rows.values()), DAY)
        self._table.fill({(row, self._column): minutes.get(key, 0) for row, key in enumerate(rows)})
        self._others = QCheckBox("Show the other robots")
        self.setLayout(column(self._table, self._others))
        self._others.setVisible(bool(minutes) and len(minutes) < len(rows))
        self._others.setChecked(not minutes)
        self._others.toggled.connect(self._show_rows)
        self._table.model().dataChanged.connect(self._show_rows)
        self._show_rows()
        self._table.select((next(iter(self._table.shown_rows()), 0), self._column))
        self.setFocusProxy(self._table)

    def _show_rows(self) -> None:
        """Hide or show the other rows. A row that holds typed minutes always stays visible."""
        for row, key in enumerate(self._keys):
            has_minutes = key in self._given or self._table.minutes[row, self._column]
            self._table.setRowHidden(row, not (has_minutes or self._others.isChecked()))

    def start_on(self, key: _Key) -> None:
        """Show the row of `key` and select its minutes, so that typing goes there."""
        if key not in self._given:
            self._others.setChecked(True)
        self._table.select((self._keys.index(key), self._column))

    def above_zero(self) -> dict[_Key, float]:
        """Return the minutes that are above zero. Unlike `entered`, this does not change when empty rows are shown."""
        return {key: minutes for key, minutes in self.entered().items() if minutes}

    def entered(self) -> dict[_Key, float]:
        return {self._keys[row]: self._table.minutes[row, self._column] for row in self._table.shown_rows()}
