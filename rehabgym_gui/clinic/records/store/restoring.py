"""Safety limits outlast a restore: an older backup must not lift what was set since it was made."""

from dataclasses import dataclass
from sqlite3 import Connection

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.records.store import clinic_robots, patients, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots


@dataclass(frozen=True)
class Outlasting:
    """The limits in the records that are about to be replaced, and what they refer to."""

    of_patient: dict[str, dict[limits.Key, float]]
    robots: dict[str, RobotEntry]
    skill_by_former_name: dict[str, str]

    @classmethod
    def of(cls, db: Connection) -> "Outlasting":
        return cls(recorded_limits.of_everyone(db), ClinicRobots(db).ever, skill_names.present(db))

    def carry_into(self, db: Connection) -> dict[str, dict[limits.Key, float]]:
        """Returns the limits that the restored records lacked, by patient."""
        renames = self.skill_by_former_name.items()
        names_back = {skill: former for former, skill in renames if skill_names.can_rename(db, former, skill)}
        for skill, former in names_back.items():
            skill_names.note_former(db, skill, former)
        restored, carried = ClinicRobots(db), {}
        for key in self.robots.keys() - restored.ever.keys():
            clinic_robots.retire(db, self.robots[key])
        for patient, had in self.of_patient.items():
            if patients.is_on_record(db, patient):
                lacking = limits.beyond(limits.with_skills_renamed(had, names_back), recorded_limits.of(db, patient))
                recorded_limits.tighten(db, patient, lacking)
                carried[patient] = lacking
        return {patient: lacking for patient, lacking in carried.items() if lacking}
