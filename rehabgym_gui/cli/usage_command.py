"""`rehabgym usage`."""

import argparse
import datetime
import json
from pathlib import Path

from rehabgym_gui.cli import signing_in
from rehabgym_gui.cli.arguments import add_period, add_user
from rehabgym_gui.cli.system import require_qt
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import usage
from rehabgym_gui.clinic.records.reports.notes import Period
from rehabgym_gui.clinic.reports.papers import Paper, Table, as_text
from rehabgym_gui.clinic.tables.files import spreadsheets


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_period(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="a .csv, .xlsx or .pdf file")
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each robot")
    add_user(parser)


def run(options: argparse.Namespace) -> int:
    suffix = options.out.suffix.lower() if options.out else ""
    if options.out and suffix not in (".csv", ".xlsx", ".pdf"):
        raise InputError(f"{options.out}: the name must end in .csv, .xlsx or .pdf.")
    period, database = Period(options.first, options.last), signing_in.open_records(options)
    if not database.path.exists():
        raise InputError(f"{database.path}: there are no records yet.")
    with database.work() as db:
        used = usage.read(db, period, datetime.date.today())
    if options.out:
        write_bytes(options.out, _pdf(used) if suffix == ".pdf" else spreadsheets.encoded(used.rows, suffix))
        signing_in.note_export(database, "Exported the robots’ use", [], to_file=True)
    if options.json:
        for robot in used.robots:
            print(json.dumps(robot._asdict(), ensure_ascii=False))
    elif not options.out:
        rows = [[cell if isinstance(cell, str) else f"{cell:g}" for cell in robot.cells] for robot in used.robots]
        print(as_text([Paper(used.title, [*used.summary, Table(usage.TITLES, rows)])]), end="")
    return 0


def _pdf(used: usage.Usage) -> bytes:
    require_qt(window=False)
    from rehabgym_gui.ui.export import offscreen
    from rehabgym_gui.ui.usage import report

    offscreen.application()
    return report.pdf(used)
