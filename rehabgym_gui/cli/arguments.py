"""Arguments that several commands share."""

import argparse
import math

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
