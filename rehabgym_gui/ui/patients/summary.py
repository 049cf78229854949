"""A record in one line."""

from sqlite3 import Connection

from rehabgym_gui.clinic.records.store import recorded_limits
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.reports import limit_words


def summary(db: Connection, record: str) -> str:
    """Enough of a record to recognise the patient, and to handle them safely."""
    entry = recorded_limits.bare_entry(db, record)
    facts = [f"ID {entry.identifier}" if entry.identifier else "", entry.changed(precautions="").cautions]
    facts.append(f"stroke on {entry.onset}" if entry.onset else "")
    facts.append(limit_words.listed(recorded_limits.of(db, record), ClinicRobots(db).names) or "no limits")
    return f"On record: {'; '.join(filter(None, facts))}."
