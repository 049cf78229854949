"""`rehabgym study`."""

import argparse
import csv
import io
from pathlib import Path

from tqdm import tqdm

from rehabgym_gui.cli.arguments import add_time_limit, count
from rehabgym_gui.cli.system import require_qt
from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from solver.study import course, paper, therapists, uncertainty

_STUDIES = {
    "paper": (paper.evaluate, 200),
    "uncertainty": (uncertainty.evaluate, 40),
    "course": (course.evaluate, 20),
    "preferences": (therapists.evaluate, 20),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", choices=list(_STUDIES), default="paper", help="default: paper")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for tables and figures")
    parser.add_argument(
        "--runs",
        type=count,
        metavar="N",
        help="random groups (default: 200), sessions (40), courses (20) or groups for each therapist (20)",
    )
    add_time_limit(parser)


def run(options: argparse.Namespace) -> int:
    require_qt(window=False)
    try:
        options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{options.out}: cannot be made: {cause(error)}.") from None
    evaluate, runs = _STUDIES[options.study]
    report = evaluate(options.time_limit, options.runs or runs, lambda items, name: tqdm(items, name))
    for name, rows in report.tables.items():
        writer = csv.DictWriter(text := io.StringIO(), list(rows[0]))
        writer.writeheader()
        writer.writerows({key: round(v, 4) if isinstance(v, float) else v for key, v in row.items()} for row in rows)
        write_bytes(options.out / f"{name}.csv", text.getvalue().encode())
    notes = "\n".join(report.notes) + "\n"
    write_bytes(options.out / f"{options.study}-notes.txt", notes.encode())

    from rehabgym_gui.ui.export import figure, offscreen

    offscreen.application()
    for name, drawn in report.figures.items():
        write_bytes(options.out / f"{name}.png", figure.png(drawn))
    print(f"{notes}Tables and figures are in {options.out}")
    return 0
