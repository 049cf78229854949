"""How a command opens the records, which may be protected."""

import argparse
import codecs
import getpass
import sys

from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import protection
from rehabgym_gui.clinic.records.store.database import Database


def open_records(options: argparse.Namespace) -> Database:
    """The records, signed in to with the option of `arguments.add_user` if they are protected."""
    database = Database(home())
    if database.is_protected:
        if options.user is None:
            raise InputError("The records are protected. Give your name with --user NAME.")
        warn(protection.sign_in(database, options.user, read_password("Password: ")))
    return database


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def read_password(prompt: str) -> str:
    """Ask on a terminal, or else read one line of standard input. That is UTF-8, whatever the system's code page."""
    try:
        if has_terminal():
            return getpass.getpass(prompt)
        line = getattr(sys.stdin, "buffer", sys.stdin).readline() if sys.stdin else ""
        text: str = _decoded(line) if isinstance(line, bytes) else line
    except EOFError:
        text = ""
    except UnicodeError:
        raise InputError("The password on standard input must be in UTF-8.") from None
    if not text:
        raise InputError("No password was given. Without a terminal, it is read as one line of standard input.")
    return text.removesuffix("\n").removesuffix("\r")


def _decoded(line: bytes) -> str:
    """Windows PowerShell writes files in UTF-16, in which the line was cut in the middle of its last character."""
    if line.startswith(codecs.BOM_UTF16_LE):
        return (line + b"\0" * (len(line) % 2)).decode("utf-16")
    return line.decode("utf-8-sig")


def warn(warning: str) -> None:
    if warning:
        print(f"rehabgym: {warning}", file=sys.stderr)


def note_export(database: Database, what: str, patients: list[str], *, to_file: bool) -> None:
    database.note(what, patients)
    if to_file and database.is_protected:
        warn(protection.PLAIN_FILE)
