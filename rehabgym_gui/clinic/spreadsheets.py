"""Tables out, as CSV or xlsx. Text stays text: no cell can turn into a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from rehabgym_gui.clinic.timetable import Timetable

Rows = Sequence[Sequence[str | float]]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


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
    gym = table.gym
    states = {(s.patient, s.start): "not reviewed" if s in table.unreviewed else "accepted" for s in table.switches}

    def rows() -> Iterable[Sequence[str | float]]:
        yield "Start", "End", "Minutes", "Patient", "Robot", "Skill", "Predicted gain", "Switch"
        for b in table.blocks:
            robot, times = (
                gym.robot[b.robot],
                (gym.clock(b.start), gym.clock(b.end), round(b.steps * gym.step_minutes, 6)),
            )
            names = gym.patient[b.patient].label, robot.label, robot.trains
            yield *times, *names, round(table.gain_of(b), 2), states.get((b.patient, b.start), "")

    return list(rows())
