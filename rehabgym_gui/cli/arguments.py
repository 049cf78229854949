"""Arguments that several commands share."""

import argparse
import datetime
import math

from rehabgym_gui.clinic.basics.input_error import quoted
from solver.solving.session import TIME_LIMIT


def positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number greater than 0, not {text!r}")


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    text = "for each plan (default: %(default)g)"
    parser.add_argument("--time-limit", type=positive, default=TIME_LIMIT, metavar="SECONDS", help=text)


def count(text: str) -> int:
    if text.isascii() and text.isdigit() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"must be a whole number greater than 0, not {text!r}")


def _date(text: str) -> datetime.date:
    try:
        return datetime.datetime.strptime(text, "%Y-%m-%d").date()
    except ValueError:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a date, such as 2026-03-31") from None


def add_period(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--from", dest="first", type=_date, metavar="DATE", help="the first day, as year-month-day")
    parser.add_argument("--to", dest="last", type=_date, metavar="DATE", help="the last day")


def add_user(parser: argparse.ArgumentParser) -> None:
    """For a command that reads the records through `signing_in.open_records`."""
    text = "your name, for protected records; the password is asked for, or read from standard input"
    parser.add_argument("--user", metavar="NAME", help=text)
