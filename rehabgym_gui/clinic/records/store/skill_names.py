"""Renaming a skill on record. Its former names are kept, since gym files still use them."""

from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.document.limits import ABOUT_A_SKILL

_PATIENTS_TABLES = ("skills", "assessments", "training")
_OTHER_TABLES = ("scales", "former_skill_names", "removed_scores")


def has_history(db: Connection, skill: str) -> bool:
    """Whether any patient has a curve, a score or training in it."""
    queries = (f"SELECT 1 FROM {table} WHERE skill = ? LIMIT 1" for table in _PATIENTS_TABLES)
    return any(db.execute(query, (skill,)).fetchone() for query in queries)


def can_rename(db: Connection, old: str, new: str) -> bool:
    """Two skills that each have a history are never merged."""
    return has_history(db, old) and not has_history(db, new)


def rename(db: Connection, old: str, new: str) -> None:
    """With its scores, scale, limits, training and robots."""
    for table in (*_PATIENTS_TABLES, *_OTHER_TABLES):
        db.execute(f"UPDATE OR REPLACE {table} SET skill = ? WHERE skill = ?", (new, old))
    db.execute("UPDATE liftings SET about = ? WHERE about = ? AND kind IN (?, ?)", (new, old, *ABOUT_A_SKILL))
    for table in ("robots", "retired_robots"):
        for key, stored in db.execute(f"SELECT id, entry FROM {table}").fetchall():
            if old in (robot := RobotEntry.model_validate_json(stored)).trained_skills:
                entry = robot.with_skill_renamed(old, new).model_dump_json(exclude_defaults=True)
                db.execute(f"UPDATE {table} SET entry = ? WHERE id = ?", (entry, key))
    note_former(db, old, new)


def note_former(db: Connection, former: str, skill: str) -> None:
    db.execute("DELETE FROM former_skill_names WHERE former = ?", (skill,))
    db.execute("INSERT OR REPLACE INTO former_skill_names (former, skill) VALUES (?, ?)", (former, skill))


def present(db: Connection) -> dict[str, str]:
    """Today's names by the former ones. A former name that has come into use again is a skill of its own."""
    rows = db.execute("SELECT former, skill FROM former_skill_names").fetchall()
    return {former: skill for former, skill in rows if not has_history(db, former)}


def as_on_record(db: Connection, patient: str, skill: str) -> str:
    """The name under which a patient's record has a skill, whatever its case or former name in a gym."""
    wanted = {former.casefold(): name for former, name in present(db).items()}.get(skill.casefold(), skill)
    names = [str(name) for (name,) in db.execute("SELECT skill FROM skills WHERE patient = ?", (patient,))]
    return skill if skill in names else next((name for name in names if name.casefold() == wanted.casefold()), skill)
