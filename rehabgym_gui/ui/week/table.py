"""The week's table: patients against days, and each skill's minutes."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPalette
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek, WeekDay
from rehabgym_gui.clinic.reports.names import shorter_forms, shorter_robot_forms
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.text import tip

_LOOK = Qt.ItemDataRole.UserRole
_PADDING, _WIDEST_NAME = 6, 170
_HINTS = (
    "",
    "The minutes prescribed for the week",
    "In finished sessions, of any group",
    "In sessions that are not finished yet, of any group",
    "What the dose still lacks if all goes as planned",
)
_Index = QModelIndex | QPersistentModelIndex


class _Lines(QStyledItemDelegate):
    """Shortens each line by itself, so that a skill's figures stay side by side."""

    def __init__(self, table: QTableWidget) -> None:
        super().__init__(table)
        self.shorter: dict[str, Sequence[str]] = {}
        """What may stand for a line that does not fit. Cut off, two robots or two namesakes would look alike."""

    def fitted(self, line: str, metrics: QFontMetrics, width: int) -> str:
        forms = line, *self.shorter.get(line, ())
        fitting = next((form for form in forms if metrics.horizontalAdvance(form) <= width), forms[-1])
        return metrics.elidedText(fitting, Qt.TextElideMode.ElideRight, width + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        colours, look = theme.current(), index.data(_LOOK)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, option.palette.color(QPalette.ColorRole.Highlight))
        elif look == "past":
            painter.fillRect(option.rect, QColor(colours.window))
        metrics, room = option.fontMetrics, option.rect.adjusted(_PADDING, 2, -_PADDING, 0)
        side = Qt.AlignmentFlag.AlignRight if look in ("figure", "owed") else Qt.AlignmentFlag.AlignLeft
        painter.save()
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        for number, line in enumerate(str(index.data()).split("\n")):
            ink = colours.muted if line == week_sheet.NOTHING else colours.bad if look == "owed" else colours.text
            painter.setPen(QColor(ink))
            strip = QRect(room.left(), room.top() + number * metrics.height(), room.width(), metrics.height())
            painter.drawText(strip, side, self.fitted(line, metrics, room.width()))
        painter.restore()

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        lines, metrics = str(index.data()).split("\n"), option.fontMetrics
        width = min(_WIDEST_NAME, max(map(metrics.horizontalAdvance, lines)))
        return QSize(width + 2 * _PADDING + 2, len(lines) * metrics.height() + 4)


class WeekTable(Grid):
    def __init__(self) -> None:
        super().__init__("Week")
        self._days: Sequence[WeekDay] = ()
        self._lines = _Lines(self)
        self.setItemDelegate(self._lines)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectItems)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionClicked.connect(lambda column: self.setCurrentCell(0, column))

    @property
    def day(self) -> WeekDay | None:
        """The one whose column the cursor is in."""
        column = self.currentColumn() - 1
        return self._days[column] if 0 <= column < len(self._days) else None

    def show_week(self, week: GroupWeek) -> None:
        row, chosen, header = max(0, self.currentRow()), self.day, self.horizontalHeader()
        self._days, self._lines.shorter = week.days, _shorter_lines(week)
        days = [f"{_day_title(week, day)}\n{week_sheet.state(week, day)}" for day in week.days]
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.show_rows(("Patient", *days, *week_sheet.DOSE_TITLES), [()] * len(week.labels))
        for index, (who, label) in enumerate(week.labels.items()):
            self._put(index, 0, [label], "", label)
            self._fill_days(index, week, who)
            self._fill_doses(index, week, who)
        for column, hint in enumerate(_HINTS, 1 + len(days)):
            if title := self.horizontalHeaderItem(column):
                title.setToolTip(tip(hint))
        self.resizeColumnsToContents()
        self.resizeRowsToContents()
        for column in range(1, 1 + len(days)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        dates = [day.date for day in week.days]
        upcoming = next((index for index, date in enumerate(dates) if date >= week.today), 0)
        column = dates.index(chosen.date) if chosen and chosen.date in dates else upcoming
        self.setCurrentCell(min(row, self.rowCount() - 1), 1 + column)

    def _fill_days(self, row: int, week: GroupWeek, who: str) -> None:
        for column, day in enumerate(week.days, 1):
            stints = week_sheet.stints(week, day, who)
            hint = "\n".join(f"{each.time or 'Done:'} {each.robot}, {each.minutes:g} min" for each in stints)
            self._put(row, column, week_sheet.cell(week, day, who), "past" if day.is_over else "", hint)

    def _fill_doses(self, row: int, week: GroupWeek, who: str) -> None:
        lines = [week_sheet.dose_cells(dose) for dose in week_sheet.doses_of(week, who)]
        owed = "figure" if week_sheet.is_waiting(week) else "owed"
        for index, look in enumerate(("", "figure", "figure", "figure", owed)):
            self._put(row, 1 + len(week.days) + index, [cells[index] for cells in lines], look, "")

    def _put(self, row: int, column: int, lines: Sequence[str], look: str, hint: str) -> None:
        item = QTableWidgetItem("\n".join(line.replace("\n", " ") for line in lines))
        item.setData(_LOOK, look)
        item.setToolTip(tip(hint))
        self.setItem(row, column, item)


def _shorter_lines(week: GroupWeek) -> dict[str, Sequence[str]]:
    stints = [each for day in week.days for who in week.labels for each in week_sheet.stints(week, day, who)]
    robots, patients = sorted({each.robot for each in stints}), list(week.labels.values())
    of_robot = dict(zip(robots, shorter_robot_forms(robots), strict=True))
    lines: dict[str, Sequence[str]] = {
        each.brief: [each._replace(robot=form).brief for form in of_robot[each.robot]] for each in stints
    }
    return lines | dict(zip(patients, shorter_forms(patients), strict=True))


def _day_title(week: GroupWeek, day: WeekDay) -> str:
    return week_sheet.short_date(day.date) + (" (today)" if day.date == week.today else "")
