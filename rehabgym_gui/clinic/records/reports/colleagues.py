"""What colleagues have changed in patients' limits and prescriptions while someone was away."""

from sqlite3 import Connection

from rehabgym_gui.clinic.records.store import change_tracking, history, patients
from rehabgym_gui.clinic.reports import words

_MOST_NAMED = 5


def changes_while_away(db: Connection, who: str) -> list[history.Entry]:
    """For someone who has just signed in. At their first sign-in there are none, since all is new to them."""
    changes = [each for each in history.while_away(db, who) if each.what.startswith(change_tracking.ORDERS)]
    present = patients.search(db) if changes else {}
    return [each for each in changes if each.patient in present]


def in_a_sentence(db: Connection, changes: list[history.Entry]) -> str:
    if not changes:
        return ""
    labels = patients.search(db)
    named = words.at_most(list(dict.fromkeys(labels[each.patient] for each in changes)), _MOST_NAMED)
    colleagues = words.listing(list(dict.fromkeys(each.who for each in changes)))
    return f"While you were away, {colleagues} changed the limits, precautions or doses of {words.listing(named)}."
