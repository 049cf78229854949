"""Writes tables as CSV or xlsx. Text stays text: no cell can turn into a formula."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import zip_longest

from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.model.switches import Switch

Rows = Sequence[Sequence[str | float]]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TIMETABLE_TITLES = (
    *("Start", "End", "Minutes", "Patient", "Robot", "Skill", "Predicted gain", "Switch"),
    *("Predicted gain (points)", "Scale", "Predicted gain (% of scale)"),
    *("Set-up from", "Out by", "People to get in and out", "People while training", "Handed over by", "Handover"),
)


def as_csv(rows: Rows) -> bytes:
    """CSV cannot mark a cell as text, so text that looks like a formula gets a spreadsheet's leading apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(
        ["'" + c if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read names rightly


def as_xlsx(rows: Rows) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(r, c, _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.quotePrefix = "s", value.startswith(FORMULA_STARTS)
            if r == 1:
                cell.font = Font(bold=True)
    for c, cells in enumerate(zip_longest(*rows, fillvalue=""), 1):
        sheet.column_dimensions[get_column_letter(c)].width = min(50, 3 + max(len(str(each)) for each in cells))
    sheet.freeze_panes = "A2"
    book.save(data := io.BytesIO())
    return data.getvalue()


def encoded(rows: Rows, suffix: str) -> bytes:
    return as_xlsx(rows) if suffix.lower() == ".xlsx" else as_csv(rows)


def timetable_rows(table: Timetable) -> Rows:
    """The first eight columns are released, and stay as they are. Those after them add units, and the staff's part."""
    gym = table.gym
    states = {(switch.patient, switch.start): _state(table, switch) for switch in table.switches}
    rows: list[Sequence[str | float]] = [_TIMETABLE_TITLES]
    for block in table.blocks:
        robot, gain = gym.robot[block.robot], table.gain_of(block)
        times = gym.clock(block.start), gym.clock(block.end), gym.trained_minutes([block])
        names = gym.patient[block.patient].label, robot.label, gym.skill_of(block)
        state = states.get((block.patient, block.start), "")
        with_units = round(table.points_of(block), 4), gym.scale(gym.skill_of(block)).label, round(gain, 4)
        rows.append((*times, *names, round(gain, 2), state, *with_units, *_handling_cells(table, block)))
    return rows


def _state(table: Timetable, move: Switch) -> str:
    return "not reviewed" if move in table.unreviewed else "accepted"


def _handling_cells(table: Timetable, block: Block) -> tuple[str | float, ...]:
    gym = table.gym
    handling, (begin, end) = gym.problem.handling_of(block), gym.problem.held(block)
    handover = next((h for h in table.handovers if (h.successor, h.start) == (block.patient, block.start)), None)
    handed_over = (gym.patient[handover.patient].label, _state(table, handover)) if handover else ("", "")
    return gym.clock(max(0, begin)), gym.clock(end), handling.helpers, handling.attendants, *handed_over
