"""The clinic's robots, and which of them a gym's robot is."""

from collections.abc import Collection
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.records.store import skill_names


def robots(db: Connection) -> dict[str, RobotEntry]:
    """By id, which is also each one's `record`."""
    return _entries(db, "robots")


def _entries(db: Connection, table: str) -> dict[str, RobotEntry]:
    rows = db.execute(f"SELECT id, entry FROM {table} ORDER BY rowid")
    return {key: RobotEntry.model_validate_json(entry) for key, entry in rows}


class ClinicRobots:
    """The robots on record at one moment. Removed ones are remembered, since a patient may still have to avoid them."""

    def __init__(self, db: Connection) -> None:
        self.in_use = robots(db)
        self.ever = _entries(db, "retired_robots") | self.in_use
        self._present_skills = {former.casefold(): skill for former, skill in skill_names.present(db).items()}

    @property
    def names(self) -> dict[str, str]:
        return {key: robot.label + ("" if key in self.in_use else " (removed)") for key, robot in self.ever.items()}

    def skill_key(self, skill: str) -> str:
        """The same for all spellings and former names of a skill."""
        return self._present_skills.get(skill.casefold(), skill).casefold()

    def record_of(self, robot: RobotEntry) -> str | None:
        """By its link, unless both its name and its skill have been typed over; or else by its name."""
        linked = self.in_use.get(robot.record)
        if linked and (_same_name(linked, robot) or self._same_skill(linked, robot)):
            return robot.record
        return next((key for key, each in self.in_use.items() if _same_name(each, robot)), None)

    def may_be_one_of(self, robot: RobotEntry, records: Collection[str]) -> bool:
        """Whether a gym's robot is one of these, or could be a twin of one that the records have not told apart."""
        record = self.record_of(robot)
        if record in records or robot.record in records:
            return True
        if record and self._same_skill(self.in_use[record], robot):
            return False
        return any(self.are_alike(self.ever[key], robot) for key in records if key in self.ever)

    def are_alike(self, first: RobotEntry, second: RobotEntry) -> bool:
        return _same_name(first, second) or self._same_skill(first, second)

    def is_stranger(self, robot: RobotEntry) -> bool:
        """Whether the records know neither this robot nor its skill."""
        return not self.record_of(robot) and not any(self._same_skill(each, robot) for each in self.ever.values())

    def _same_skill(self, first: RobotEntry, second: RobotEntry) -> bool:
        """Whether they have a skill in common."""
        return not set(map(self.skill_key, first.trained_skills)).isdisjoint(map(self.skill_key, second.trained_skills))


def _same_name(first: RobotEntry, second: RobotEntry) -> bool:
    return first.label.casefold() == second.label.casefold()


def put(db: Connection, key: str, robot: RobotEntry) -> None:
    """Without what holds for one day only."""
    entry = robot.changed(id=key, record=key, name=robot.label, tag="", unavailable=(), **robot.skill_fields)
    query = "INSERT INTO robots VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET entry = excluded.entry"
    db.execute(query, (key, entry.model_dump_json(exclude_defaults=True)))


def retire(db: Connection, robot: RobotEntry) -> None:
    db.execute("DELETE FROM robots WHERE id = ?", (robot.id,))
    entry = robot.model_dump_json(exclude_defaults=True)
    db.execute("INSERT OR REPLACE INTO retired_robots VALUES (?, ?)", (robot.id, entry))
