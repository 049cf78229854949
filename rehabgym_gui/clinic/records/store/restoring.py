"""What restoring a backup would change, and the safety limits that must outlast it."""

from collections import Counter
from dataclasses import dataclass
from sqlite3 import Connection

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.records.store import clinic_robots, patients, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.reports import words

_MOST_NAMED = 20
_MEASURED = "SELECT patient, date, value FROM measurements"
_NOTES = """SELECT patient, id, json_extract(entry, '$.note'), signed_at FROM notes
                WHERE signed_at IS NOT NULL OR json_extract(entry, '$.note') IS NOT NULL
            UNION ALL SELECT patient, a.id, text, a.signed_at FROM addenda a JOIN notes n ON n.id = note"""


@dataclass(frozen=True)
class LimitsToKeep:
    """The limits in the records that are about to be replaced, and what they refer to."""

    of_patient: dict[str, dict[limits.Key, float]]
    robots: dict[str, RobotEntry]
    skill_by_former_name: dict[str, str]
    merged_into: dict[str, str]

    @classmethod
    def of(cls, db: Connection) -> "LimitsToKeep":
        merged = dict(db.execute("SELECT former, patient FROM former_ids"))
        kept = recorded_limits.of_everyone(db)
        kept |= {former: kept[patient] for former, patient in merged.items()}
        return cls(kept, ClinicRobots(db).ever, skill_names.present(db), merged)

    def carry_into(self, db: Connection) -> dict[str, dict[limits.Key, float]]:
        """Returns the limits that the restored records lacked, by patient."""
        renames = self.skill_by_former_name.items()
        names_back = {skill: former for former, skill in renames if skill_names.can_rename(db, former, skill)}
        for skill, former in names_back.items():
            skill_names.note_former(db, skill, former)
        for former, kept in self.merged_into.items():  # so that gyms linked since the merge still find the patient
            if patients.is_on_record(db, former) and not patients.linked_record(db, kept):
                db.execute("INSERT INTO former_ids VALUES (?, ?)", (kept, former))
        restored = ClinicRobots(db)
        for key in self.robots.keys() - restored.ever.keys():
            clinic_robots.retire(db, self.robots[key])
        carried: dict[str, dict[limits.Key, float]] = {}
        for record, had in self.of_patient.items():
            if patient := patients.linked_record(db, record):
                lacking = limits.beyond(limits.with_skills_renamed(had, names_back), recorded_limits.of(db, patient))
                recorded_limits.tighten(db, patient, lacking)
                carried[patient] = carried.get(patient, {}) | lacking  # two ids may lead to one record
        return {patient: lacking for patient, lacking in carried.items() if lacking}


@dataclass(frozen=True)
class Contents:
    """What a file of records holds, in enough detail to say what a restore would lose or bring back."""

    patients: dict[str, str]
    """Labels by id."""
    discharged: set[str]
    scores: Counter[tuple[str, ...]]
    """Each begins with its patient's id. They are counted without their skills, which may have been renamed."""
    prescribed: set[tuple[str, ...]]
    """The patient's id, and the name, minimum and weekly dose of each skill that they train."""
    sessions: set[tuple[str, ...]]
    """The date and the id of each finished session, and its minutes."""
    plans: set[str]
    groups: dict[str, str]
    preferences: set[tuple[str, ...]]
    notes: set[tuple[str, ...]]
    """The patient's id, and what is written, signed or added in each treatment note."""
    settings: set[tuple[str, ...]]
    """The patient's id, a robot's id, and its settings."""

    @classmethod
    def of(cls, db: Connection) -> "Contents":
        finished = "SELECT date, id, (SELECT total(minutes) FROM training WHERE session = number) FROM sessions"
        discharged = patients.search(db, archived=True)
        return cls(
            patients.search(db) | discharged,
            set(discharged),
            Counter(db.execute("SELECT patient, date, score FROM assessments UNION ALL " + _MEASURED)),
            set(db.execute("SELECT patient, skill, min_minutes, week_minutes FROM skills WHERE prescribed")),
            set(db.execute(finished)),
            {key for (key,) in db.execute("SELECT id FROM agenda WHERE id NOT IN (SELECT id FROM sessions)")},
            dict(db.execute("SELECT id, name FROM groups")),
            set(db.execute("SELECT patient, kind, robot, minutes, group_id FROM preferences WHERE state = 'agreed'")),
            set(db.execute(_NOTES)),
            set(db.execute("SELECT patient, robot, text FROM robot_settings WHERE text != ''")),
        )

    def changes_to(self, backup: "Contents") -> list[str]:
        """One sentence for each kind of thing that would go or come back."""
        gone = [name for key, name in self.patients.items() if key not in backup.patients]
        back = [name for key, name in backup.patients.items() if key not in self.patients]
        staying = {key: name for key, name in self.patients.items() if key in backup.patients}
        readmitted = [name for key, name in staying.items() if key in self.discharged - backup.discharged]
        scored = {staying[key] for key, *_ in self.scores - backup.scores if key in staying}
        prescribed = {staying[key] for key, *_ in self.prescribed ^ backup.prescribed if key in staying}
        noted = {staying[key] for key, *_ in self.notes - backup.notes if key in staying}
        reset = {staying[key] for key, *_ in self.settings ^ backup.settings if key in staying}
        dates = sorted({session[0] for session in self.sessions - backup.sessions})
        groups = [name for key, name in self.groups.items() if key not in backup.groups]
        plans = len(self.plans - backup.plans)
        lists = {
            "These patients would go, with their limits and scores": gone,
            "These patients were deleted or merged since, and would come back": back,
            "These patients were discharged since, and would be in therapy again": readmitted,
            "Newer scores would go for": sorted(scored),
            "The prescription would be the earlier one for": sorted(prescribed),
            "Newer treatment notes, signatures or addenda would go for": sorted(noted),
            "The robot settings would be the earlier ones for": sorted(reset),
            "The minutes recorded since would go for these days": dates,
            "These groups would go": groups,
        }
        lines = [f"{text}: {_some(names)}." for text, names in lists.items() if names]
        lines += ["Your preferences would be the earlier ones."] if self.preferences != backup.preferences else []
        return lines + ([f"{words.counted(plans, 'prepared session')} would go."] if plans else [])


def _some(names: list[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED} more"] if names[_MOST_NAMED:] else []
    return words.listing([*names[:_MOST_NAMED], *more])
