"""Importing tables without the window. The patients in `INPUTS` are made up."""

import datetime
import tempfile
from pathlib import Path

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.tables.columns.hints import Hints
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.meaning import kinds, reading
from rehabgym_gui.clinic.tables.meaning.known import Known

INPUTS = Path(__file__).parent / "clinic" / "tables" / "inputs"
TODAY = datetime.date(2026, 4, 1)


def gym66():
    return gym_file.loads((INPUTS / "arm-gym-of-66.rehabgym").read_bytes(), "Gym66").gym


def table_of(content, skills=(), **hints):
    """From one of the inputs by its name, or from a file's content."""
    if isinstance(content, str) and content.endswith((".csv", ".xlsx")):
        return Table(INPUTS / content, Hints(**hints), skills)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "table.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return Table(path, Hints(**hints), skills)


def as_a_command_reads(table):
    """Assessments, or a gym."""
    if table.has_history:
        return kinds.assessments(reading.with_minutes(table, Known(), shared=False))
    return kinds.gym_of(reading.for_gym(table, Known()))


def into_gym(gym, content, db=None, who=None, **hints):
    return proposals.for_gym(db, table_of(content, gym.skills, **hints), gym, proposals.Answers(TODAY, who or {}))


def into_records(db, content, who=None, corrections="", **hints):
    answers = proposals.Answers(TODAY, who or {}, corrections)
    proposal = proposals.for_records(db, table_of(content, **hints), Gym.new(5), answers)
    proposal.result.write(db)
    return proposal


def scores_now(gym):
    """By patient and skill, the score and the top of its scale."""
    return {
        (patient.label, skill): (round(Scoring.of(gym, skill).now(entry), 1), gym.scale(skill).max)
        for patient in gym.patients
        for skill, entry in patient.all_skills.items()
    }
