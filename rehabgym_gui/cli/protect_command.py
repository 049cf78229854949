"""`rehabgym protect`."""

import argparse
import sys

from rehabgym_gui.cli import signing_in
from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import keyring, protection
from rehabgym_gui.clinic.records.store.database import Database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--user", required=True, metavar="NAME", help="the first user, who is an administrator")


def run(options: argparse.Namespace) -> int:
    database, name = Database(home()), keyring.checked_name(options.user)
    protection.require_unprotected(database)
    with database.work():
        pass  # so that no key is handed out for records that cannot be read
    password, recovery_key = _new_password(), keyring.new_recovery_key()
    print(f"Print this recovery key, and keep it away from the computer. {protection.NOTHING_ELSE}", file=sys.stderr)
    print(recovery_key, flush=True)
    if signing_in.has_terminal():
        print("Type the key’s last five characters, to confirm that you have it: ", end="", file=sys.stderr, flush=True)
        if not keyring.is_end_of(recovery_key, sys.stdin.readline()):
            raise InputError("That is not the end of the key. Nothing was encrypted.")
    signing_in.warn(protection.protect(database, name, password, recovery_key))
    print("The records are protected.", file=sys.stderr)
    return 0


def _new_password() -> str:
    keyring.check_password(password := signing_in.read_password("New password: "))
    if signing_in.has_terminal() and signing_in.read_password("The same again: ") != password:
        raise InputError("The two passwords differ. Nothing was encrypted.")
    return password
