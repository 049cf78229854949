"""The few settings that hold for the whole clinic."""

import json
from sqlite3 import Connection
from typing import Any

REVIEW_PRESCRIPTIONS = "review_prescriptions"
"""Whether the skills that an upgrade left prescribed have yet to be shown."""
FIRST_WEEKDAY = "first_weekday"
"""The day on which a week begins, where 0 is Monday."""


def get(db: Connection, name: str, default: Any = None) -> Any:
    row = db.execute("SELECT value FROM clinic_settings WHERE name = ?", (name,)).fetchone()
    return json.loads(row[0]) if row else default


def put(db: Connection, name: str, value: Any) -> None:
    query = "INSERT INTO clinic_settings VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value"
    db.execute(query, (name, json.dumps(value)))
