"""`rehabgym export`."""

import argparse
import datetime
import sys
from pathlib import Path

from rehabgym_gui.cli.arguments import add_time_limit
from rehabgym_gui.cli.system import require_qt
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables.files import spreadsheets
from solver.solving.session import solve

_DRAWN, _TABLES = (".pdf", ".png"), (".csv", ".xlsx")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a gym file; it is planned first if it holds no current plan"
    )
    parser.add_argument("--out", type=Path, required=True, help="a .pdf, .csv, .xlsx or .png file")
    parser.add_argument("--paper", choices=["a4", "letter"], type=str.lower, default="a4", help="default: %(default)s")
    parser.add_argument("--initials", action="store_true", help="show patients by their initials only")
    parser.add_argument(
        "--therapist-copy", action="store_true", help="a PDF with limits, precautions and gains, not the wall sheet"
    )
    add_time_limit(parser)


def run(options: argparse.Namespace) -> int:
    suffix = options.out.suffix.lower()
    if suffix not in _DRAWN + _TABLES:
        raise InputError(f"{options.out}: the name must end in .pdf, .csv, .xlsx or .png.")
    if options.therapist_copy and suffix != ".pdf":
        raise InputError(f"{options.out}: the therapist’s copy is a PDF, so the name must end in .pdf.")
    gym = gym_file.read(options.file).gym
    if not gym.current_plan:
        result = solve(gym.problem, time_limit=options.time_limit)
        if not result.has_plan:
            print(f"rehabgym: {options.file}: {words.message(gym, result)}", file=sys.stderr)
            return 1
        gym = gym.with_result(result)
    table = Timetable.of(gym)
    assert table
    table = table.with_initials() if options.initials else table
    if suffix in _TABLES:
        write_bytes(options.out, spreadsheets.encoded(spreadsheets.timetable_rows(table), suffix))
        return 0
    require_qt(window=False)

    from rehabgym_gui.ui.export import formats, offscreen

    offscreen.application()
    drawing = formats.printout(table, datetime.datetime.now(), for_therapist=options.therapist_copy)
    write_bytes(
        options.out, formats.pdf(drawing, options.paper) if suffix == ".pdf" else formats.encoded(table, suffix)
    )
    return 0
