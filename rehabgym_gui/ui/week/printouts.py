"""The week on one page, and a slip for each patient."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QPageLayout
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek, WeekDay
from rehabgym_gui.clinic.reports import clashes, words
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.printing.pages import Pages, html_table, typeset
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.week import printed_slips
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.widgets.dialogs import pick_file

_SIZES = (14, 13, 12, 11, 10, 9, 8)
_LEAST_ROOMY = 11
_RULED = "width='100%' border='1' cellspacing='0' cellpadding='4' style='border-collapse:collapse; border-color:black'"


def _lines(texts: Iterable[str]) -> str:
    return "<br>".join(map(escape, texts))


def _draft_mark(week: GroupWeek) -> str:
    tables = [day.table for day in week.days if day.is_coming]
    unreviewed = sum(table is None or bool(table.unreviewed) for table in tables)
    return f"DRAFT: {words.counted(unreviewed, 'day')} not reviewed" if unreviewed else ""


def _heading(week: GroupWeek) -> str:
    return f"{week.group.name} {week.group.rules.span(0, week.group.rules.steps)}. {week_sheet.title(week)}"


def _day_cell(week: GroupWeek, day: WeekDay, who: str, *, roomy: bool) -> str:
    """With room, a robot's name has a line of its own. Wrapped, “Arm robot 2” would read as “Arm robot”."""
    lines = [line for each in week_sheet.stints(week, day, who) for line in (each.robot, f"{each.minutes:g} min")]
    return _lines(lines if lines and roomy else week_sheet.cell(week, day, who))


def _patient_row(week: GroupWeek, who: str, *, roomy: bool) -> str:
    doses = [week_sheet.dose_cells(dose) for dose in week_sheet.doses_of(week, who)]
    cells = [f"<td><b>{escape(week.labels[who])}</b></td>"]
    cells += [f"<td>{_day_cell(week, day, who, roomy=roomy)}</td>" for day in week.days]
    for index in range(len(week_sheet.DOSE_TITLES)):
        side = "right" if index else "left"
        cells.append(f"<td align='{side}' style='white-space:nowrap'>{_lines(each[index] for each in doses)}</td>")
    return f"<tr>{''.join(cells)}</tr>"


def _draw_week(week: GroupWeek, pages: Pages) -> None:
    pages.begin(_heading(week), mark=_draft_mark(week), foot=f"All figures are minutes. {words.DISCLAIMER}")
    days = (f"<b>{week_sheet.short_date(day.date)}</b><br>{week_sheet.state(week, day)}" for day in week.days)
    titles = ["<b>Patient</b>", *days, *(f"<b>{title}</b>" for title in week_sheet.DOSE_TITLES)]
    head = "".join(f"<td style='white-space:nowrap'>{title}</td>" for title in titles)
    notes = escape(" ".join([week_sheet.headline(week), *week_sheet.in_the_way(week), *week_sheet.remarks(week)]))

    def sheet(size: int) -> str:
        rows = "".join(_patient_row(week, who, roomy=size >= _LEAST_ROOMY) for who in week.labels)
        return f"<div style='font-size:{size}px'><table {_RULED}><tr>{head}</tr>{rows}</table><p>{notes}</p></div>"

    fitting = (size for size in _SIZES if typeset(sheet(size), pages.width - 1).size().height() <= pages.room)
    pages.flow([sheet(next(fitting, _SIZES[-1]))])


def _day_on_a_slip(week: GroupWeek, day: WeekDay, who: str) -> list[Sequence[str]]:
    stints = week_sheet.stints(week, day, who)
    lines = [(each.time, each.robot) for each in stints]
    if lines and (times := week_sheet.own_times(day, who)):
        lines.insert(0, (times, "Your appointment"))
    if not lines:
        why = week_sheet.why_none(week, day, who)
        lines = [(week_sheet.state(week, day) if why == week_sheet.NOTHING else why, "")]
    return [(week_sheet.short_date(day.date) if not number else "", *line) for number, line in enumerate(lines)]


def _slip(week: GroupWeek, who: str) -> str:
    """It goes home with the patient, so it names nobody else and holds no score."""
    printed, draft = week_sheet.short_date(week.today), "DRAFT. " if _draft_mark(week) else ""
    rows = [line for day in week.days if not day.is_over for line in _day_on_a_slip(week, day, who)]
    has_own_times = any(week_sheet.own_times(day, who) for day in week.days)
    heading = f"{week.group.name}. {week_sheet.title(week)}" if has_own_times else _heading(week)
    more = " You also train with another group, at other times." * (who in week_sheet.in_other_groups(week))
    return (
        f"<div style='font-size:17px; white-space:pre-wrap'><b>{escape(week.labels[who])}</b></div>"
        f"<div>{escape(heading)}</div>{html_table(rows, (28, 32, 40))}"
        f"<div style='font-size:11px'>{draft}As planned on {printed}. Times include getting in.{more}</div>"
    )


def _draw_slips(week: GroupWeek, pages: Pages) -> None:
    pages.begin(_heading(week), mark=_draft_mark(week))
    pages.flow([_slip(week, who) for who in week.labels], columns=2, framed=True)


def _plans(week: GroupWeek) -> list[object]:
    return [(day.date, table.blocks) for day in week.days if (table := day.table)]


def _check_current(planner: WeekPlanner, week: GroupWeek) -> None:
    """While a dialog was open, the week may have been re-planned, or a limit set in another window."""
    if clash := next(filter(None, map(clashes.clash, week.coming.values())), ""):
        raise InputError(f"Nothing is printed or saved: {clash}. Plan the week again.")
    if _plans(planner.read(week.group.name, week.first_day)) != _plans(week):
        raise InputError("The week has changed meanwhile, so nothing is printed or saved. Look at it again.")


class Printout(NamedTuple):
    name: str
    draw: Callable[[GroupWeek, Pages], None]
    landscape: bool
    afterwards: Callable[[GroupWeek], object] = lambda _: None

    def _layout(self) -> QPageLayout:
        return devices.page_layout(devices.usual_paper(), landscape=self.landscape)

    def pdf(self, week: GroupWeek) -> bytes:
        return devices.pdf(partial(self.draw, week), self._layout(), "RehabGym week")

    def print(self, parent: QWidget, records: Records, planner: WeekPlanner, week: GroupWeek) -> None:
        check = partial(_check_current, planner, week)
        if devices.ask_and_print(parent, partial(self.draw, week), self._layout(), check):
            self.afterwards(week)
            records.remarked.emit(records.exported("Printed a week’s plan", week.labels))

    def save(self, parent: QWidget, records: Records, planner: WeekPlanner, week: GroupWeek) -> None:
        near = Path.home() / f"{self.name}-{week.first_day}.pdf"
        if path := pick_file(parent, "Save as PDF", "PDF (*.pdf)", near, save_as=".pdf"):
            _check_current(planner, week)
            write_bytes(path, self.pdf(week), private=True)
            self.afterwards(week)
            records.remarked.emit(records.exported("Exported a week’s plan", week.labels, path))


WEEK = Printout("week", _draw_week, landscape=True)
SLIPS = Printout("slips", _draw_slips, landscape=False, afterwards=printed_slips.note_printed)
