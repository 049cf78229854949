"""`rehabgym notes`."""

import argparse
from pathlib import Path
from sqlite3 import Connection

from rehabgym_gui.cli import signing_in
from rehabgym_gui.cli.arguments import add_period, add_user
from rehabgym_gui.cli.system import require_qt
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.reports.papers import Paper, as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--patient", metavar="NAME", help="a name or an ID; default: everyone on record")
    add_period(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="a .txt or .pdf file; default: standard output")
    add_user(parser)


def run(options: argparse.Namespace) -> int:
    if options.out and options.out.suffix.lower() not in (".txt", ".pdf"):
        raise InputError(f"{options.out}: the name must end in .txt or .pdf.")
    period, database = notes.Period(options.first, options.last), signing_in.open_records(options)
    if not database.path.exists():
        raise InputError(f"{database.path}: there are no records yet.")
    with database.work() as db:
        chosen = _chosen(db, options.patient)
        papers = [notes.treatment_note(db, patient, period) for patient in chosen]
    if options.out is None:
        print(as_text(papers), end="")
    else:
        content = _pdf(papers) if options.out.suffix.lower() == ".pdf" else as_text(papers).encode()
        write_bytes(options.out, content, private=True)
    signing_in.note_export(database, "Exported treatment notes", chosen, to_file=options.out is not None)
    return 0


def _chosen(db: Connection, name: str | None) -> list[str]:
    if name is None:
        if everyone := [*patients.search(db), *patients.search(db, archived=True)]:
            return everyone
        raise InputError("Nobody is on record yet.")
    if patient := patients.called(db, name.strip()):
        return [patient]
    raise InputError(f"Nobody on record is called {quoted(name)}.")


def _pdf(papers: list[Paper]) -> bytes:
    require_qt(window=False)

    from rehabgym_gui.ui.export import offscreen
    from rehabgym_gui.ui.notes import typesetting

    offscreen.application()
    return typesetting.pdf(papers)
