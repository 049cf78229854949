"""What `import` and `fit` share: the table, and the answers to what it leaves open."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.tables.cells import DECIMALS
from rehabgym_gui.clinic.tables.table import Hints, Table

_Content = TypeVar("_Content")


def add_table(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a CSV, TSV or xlsx file")
    group = parser.add_argument_group("only where the file is ambiguous")
    group.add_argument("--encoding", default="", help="such as cp1250")
    group.add_argument("--decimal", default="", choices=list(DECIMALS), help="the decimal mark")
    group.add_argument("--sheet", default="", help="the name of a workbook's sheet")


def read(options: argparse.Namespace, reader: Callable[[Table], _Content]) -> _Content:
    try:
        table = Table(options.table, Hints(options.encoding, options.sheet, options.decimal))
        content = reader(table)
    except AmbiguityError as error:
        raise InputError(f"{error} Say which with --{error.option} {' or '.join(list(error.choices)[:3])}.") from None
    if table.remark:
        print(f"rehabgym: {table.remark} If not, use --encoding.", file=sys.stderr)
    return content
