"""Warns when a gym file is looser than its patients' records. The commands still plan the file as it is."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from sqlite3 import Connection

from rehabgym_gui.cli import signing_in
from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file, limits
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store import patients, prescriptions
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.store.database import Database, LockedError
from rehabgym_gui.clinic.records.sync import gate
from rehabgym_gui.clinic.reports import limit_words


def warn_of_stricter_records(paths: Iterable[Path], options: argparse.Namespace) -> None:
    """Writes to standard error. It reads a copy of the records, and changes nothing but to note a sign-in."""
    database = signing_in.open_records(options) if options.user else Database(home())
    gyms = {path: gym for path in paths if (gym := _readable(path))}
    try:
        with database.preview(database.path) as db:
            for path, gym in gyms.items():
                for warning in _warnings(db, gym):
                    print(f"rehabgym: {path}: {warning}", file=sys.stderr)
    except InputError as error:
        hint = " Give yours with --user NAME." * isinstance(error, LockedError)
        for path in (path for path, gym in gyms.items() if any(each.is_linked for each in gym.patients)):
            print(
                f"rehabgym: {path}: its patients’ limits were not checked against the records. {error}{hint}",
                file=sys.stderr,
            )


def _readable(path: Path) -> Gym | None:
    try:
        return gym_file.read(path).gym
    except InputError:
        return None  # the command itself says why


def _warnings(db: Connection, gym: Gym) -> list[str]:
    known, found = ClinicRobots(db), []
    for patient in gym.patients:
        if record := patients.identify(db, patient).record:
            stricter = limits.beyond(gate.limits_on_record(db, record, known, gym, patient), limits.of(patient))
            parts = [limit_words.in_gym(gym, stricter)] if stricter else []
            parts += [
                f"{skill} is not prescribed"
                for skill in patient.skills
                if not prescriptions.allows(db, record, skill, by_default=True)
            ]
            if parts:
                found.append(
                    f"{patient.label}’s record is stricter than this file: {', '.join(parts)}."
                    " This plan does not keep to that. Open the file in RehabGym and save it."
                )
    return found
