"""The notes that a running session holds until it is finished."""

from collections.abc import Iterable

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.edits.session_clock import progressed


def with_note(gym: Gym, patient: str, note: Note) -> Gym:
    notes = (gym.progress.notes if gym.progress else {}) | {patient: note}
    return progressed(gym, notes={key: each for key, each in notes.items() if each != Note()})


def with_report(gym: Gym, patients: Iterable[str], time: str, words: str) -> Gym:
    for patient in patients:
        gym = with_note(gym, patient, gym.note_on(patient).with_report(time, words))
    return gym
