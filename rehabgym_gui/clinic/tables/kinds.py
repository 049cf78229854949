"""The two kinds of table: curves, and assessments."""

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, PatientEntry, RobotEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.tables.assessments import Assessment
from rehabgym_gui.clinic.tables.table import Record, Table, at
from solver import Curve

STEP_MINUTES, STEPS = 5, 12
TEMPLATES: dict[str, list[tuple[str, ...]]] = {
    "curves": [("patient", "skill", "score now", "score after one hour", "scale max")],
    "assessments": [("patient", "skill", "date", "minutes", "score", "scale max")],
}
_SCORES = ("score now", "score after one hour")


def holds_assessments(table: Table) -> bool:
    return (table.has("minutes") or table.has("score")) and not table.has("c2") and not table.has("score now")


def _scale_max(record: Record) -> float:
    return record.number("scale max", 100, 0.001, 1e9)


def assessments(table: Table, *, dates_matter: bool = True) -> list[Assessment]:
    """Every row, or an error and none."""
    columns = ("patient", "skill", "minutes", "score"), ("date", "scale max")
    with at(table.path):
        return [
            Assessment(
                record.name("patient"),
                record.name("skill"),
                record.number("minutes", None, 0, 1e9),
                record.number("score", None, 0, top := _scale_max(record)),
                top,
                record.date("date"),
            )
            for record in table.records(*columns, date_order="" if dates_matter else "any")
        ]


def gym_of_curves(table: Table) -> Gym:
    """One robot for each skill, and 12 steps of 5 minutes."""
    by_scores = not table.has("c2", "c3") and (table.has(_SCORES[0]) or table.has(_SCORES[1]))
    either = (*_SCORES, "c1", "c2", "c3", "c4", "u", "scale max")
    patients: dict[str, dict[str, SkillEntry]] = {}
    tops: dict[str, set[float]] = {}
    with at(table.path):
        for record in table.records(("patient", "skill", *(_SCORES if by_scores else ("c2", "c3"))), either):
            own, skill = patients.setdefault(record.name("patient"), {}), record.name("skill")
            tops.setdefault(skill, set()).add(_scale_max(record))
            if skill in own:
                raise InputError(
                    f"{record.place('skill')}: {record.name('patient')} has a row for {quoted(skill)} already."
                )
            if len(patients) > MAX_PATIENTS or len(tops) > MAX_ROBOTS:
                limits = f"{MAX_PATIENTS} patients and {MAX_ROBOTS} robots, one for each skill"
                raise InputError(f"row {record.number_in_file}: a gym has at most {limits}.")
            scored = by_scores or (record.given(_SCORES[0]) and not record.given("c2") and not record.given("c3"))
            own[skill] = _from_scores(record) if scored else SkillEntry.of(_from_parameters(record))
    named = {scale.max: scale for scale in scores.SCALES}
    shared = {skill: min(found) for skill, found in tops.items() if len(found) == 1 and found != {100}}
    return Gym(
        step_minutes=STEP_MINUTES,
        steps=STEPS,
        scales={skill: named.get(top) or Scale(max=top) for skill, top in shared.items()},
        robots=tuple(RobotEntry(id=skill, name=skill, skill=skill) for skill in tops),
        patients=tuple(PatientEntry(id=name, name=name, skills=own) for name, own in patients.items()),
    )


def _from_scores(record: Record) -> SkillEntry:
    top = _scale_max(record)
    now, after = (record.number(column, None, 0, top) for column in _SCORES)
    with at(record.place(_SCORES[1])):
        return SkillEntry.of(scores.from_scores(now, after, Scale(max=top), STEP_MINUTES)).changed(goal_hours=1)


def _from_parameters(record: Record) -> Curve:
    values = {
        key: record.number(key, default)
        for key, default in (("c1", 100), ("c2", None), ("c3", None), ("c4", 1), ("u", 1))
    }
    try:
        return Curve(**values)
    except ValueError as error:
        raise InputError(f"{record.place(str(error).split()[0])}: {error}.") from None
