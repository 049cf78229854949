"""The values on record of the measures that plans do not use."""

import datetime
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.measures import Measure


class Measurement(NamedTuple):
    value: float
    date: datetime.date | None
    visit: str = ""
    """Says when it was measured, where there is no date."""

    @property
    def when(self) -> str:
        return str(self.date or self.visit)


def in_use(db: Connection) -> list[Measure]:
    """The measures that any patient has a value in, each as it was last described."""
    query = "SELECT name, unit, better, top, max(number) FROM measurements GROUP BY name, unit ORDER BY name"
    return [Measure(*row[:-1]) for row in db.execute(query)]


def of(db: Connection, patient: str) -> dict[Measure, dict[int, Measurement]]:
    """A patient's values by measure and number, the earliest first."""
    query = "SELECT name, unit, better, top, number, value, date, visit FROM measurements WHERE patient = ?"
    rows = db.execute(f"{query} ORDER BY date, number", (patient,)).fetchall()
    latest = {(name, unit): Measure(name, unit, *rest[:2]) for name, unit, *rest in sorted(rows, key=lambda r: r[4])}
    found: dict[Measure, dict[int, Measurement]] = {measure: {} for measure in latest.values()}
    for name, unit, _, _, number, value, date, visit in rows:
        found[latest[name, unit]][number] = Measurement(
            value, datetime.date.fromisoformat(date) if date else None, visit
        )
    return found


def add(db: Connection, patient: str, measure: Measure, measured: Measurement) -> None:
    """The same value for the same visit counts once."""
    query = """INSERT OR IGNORE INTO measurements (patient, name, unit, better, top, date, visit, value)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?)"""
    described = measure.name, measure.unit, measure.better, measure.top
    db.execute(query, (patient, *described, str(measured.date or ""), measured.visit, measured.value))


def delete(db: Connection, number: int) -> None:
    db.execute("DELETE FROM measurements WHERE number = ?", (number,))
