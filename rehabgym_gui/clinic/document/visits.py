"""When each patient is in the gym. All times are in minutes from the session's start."""

from statistics import median

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym_input import GymInput
from rehabgym_gui.clinic.document.progress import Progress

Times = tuple[float, float]


def booked(gym: GymInput, patient: PatientEntry) -> Times:
    """The part of the session that lies in a patient's visit."""
    comes, leaves = patient.visit or (0, gym.minutes)
    return min(comes, gym.minutes), min(leaves, gym.minutes)


def present(gym: GymInput, patient: PatientEntry) -> Times:
    """The visit, without any absences at its beginning and at its end."""
    comes, leaves = booked(gym, patient)
    for start, end in sorted(patient.unavailable):
        if start <= comes < end:
            comes = min(end, leaves)
    for start, end in sorted(patient.unavailable, key=lambda window: -window[1]):
        if start < leaves <= end:
            leaves = max(start, comes)
    return comes, leaves


def own_times(gym: GymInput, patient: PatientEntry) -> str:
    """The clock times of a patient who is here for only a part of the session, or else nothing."""
    comes, leaves = present(gym, patient)
    if gym.progress and gym.progress.recorded:  # it may have been begun late, or finished early
        comes, leaves = max(comes, _late_beginning(gym, gym.progress)), min(leaves, gym.progress.now * gym.step_minutes)
    is_a_part = 0 < leaves - comes < gym.minutes
    return gym.span(comes / gym.step_minutes, leaves / gym.step_minutes) if is_a_part else ""


def _late_beginning(gym: GymInput, progress: Progress) -> float:
    """When the first patient got in, if a session of appointments began later than planned. Otherwise 0."""
    first = min((fact.block for fact in progress.facts), key=lambda block: block.start, default=None)
    if first is None or not are_staggered(gym) or all(first.start <= block.start for block in progress.planned):
        return 0
    getting_in = gym.robot[first.robot].enter_minutes + gym.patient[first.patient].extra_minutes
    return max(0, first.start * gym.step_minutes - getting_in)


def are_staggered(gym: GymInput) -> bool:
    return any(patient.visit or patient.visit_minutes for patient in gym.patients)


def usual_length(gym: GymInput) -> float:
    """The median length of a visit. For a group that arrives together, it is the session's."""
    stays = ((patient, booked(gym, patient)) for patient in gym.patients)
    lengths = [patient.visit_minutes or leaves - comes for patient, (comes, leaves) in stays if comes < leaves]
    return median(lengths) if lengths else gym.minutes
