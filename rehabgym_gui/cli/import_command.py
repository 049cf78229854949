"""`rehabgym import`."""

import argparse
from pathlib import Path

from rehabgym_gui.cli import table_options
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.tables.columns.table import at
from rehabgym_gui.clinic.tables.meaning import kinds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table_options.add_table(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="the gym file to write (default: standard output)")


def run(options: argparse.Namespace) -> int:
    found = table_options.read(options, kinds.read_for_import)
    with at(options.table):
        gym = kinds.gym_of(found)
    if options.out is None:
        print(gym_file.dumps(gym).decode(), end="")
    elif options.out.resolve() == options.table.resolve():
        raise InputError(f"{options.out}: is the table itself. Choose another name.")
    else:
        gym_file.write(options.out, gym)
    return 0
