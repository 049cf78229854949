"""What a Gantt chart shows of a timetable, in rows and steps."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from rehabgym_gui.clinic.document.entries import Named, PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import names, staff_load, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.widgets.theme import Theme
from solver import Block
from solver.compiling.slot import runs
from solver.model.under_way import Exit, UnderWay

Steps = tuple[float, float]
"""A part of the session."""
Mark = Literal["pinned", "accepted", "rejected", "moved", "done"]


@dataclass(frozen=True)
class Span:
    """A stretch of steps in one row."""

    row: int
    start: float
    end: float
    text: str = ""


@dataclass(frozen=True)
class Bar(Span):
    """The bar of a block's training. `held` spans from the start of getting in to the end of getting out."""

    held: tuple[int, int] = (0, 0)
    shorter: tuple[str, ...] = ()
    """Shorter forms of the text, for when it does not fit."""
    series: int = 0
    twin: int = 0
    """How many robots of the same skill come before this one."""
    marks: tuple[Mark, ...] = ()
    highlighted: bool = False
    pauses: tuple[tuple[int, int], ...] = ()
    """Its breaks and rests."""
    note: str = ""
    """This text is shown at the right end, if it fits beside the whole of `text`."""


@dataclass(frozen=True)
class DropPreview(Span):
    """Where a dragged block would land."""

    held: tuple[int, int] = (0, 0)
    clashes: bool = False


@dataclass(frozen=True)
class Load(Span):
    """A stretch of the staff's lane."""

    shorter: tuple[str, ...] = ()
    fraction: float = 1
    """The fraction of the staff who are busy."""


@dataclass
class Picture:
    colours: Theme
    rows: int = 1
    steps: int = 1
    entries: tuple[Named, ...] = ()
    """The patients or the robots, in the order of their rows."""
    bars: list[Bar] = field(default_factory=list)
    closed: list[Span] = field(default_factory=list)
    outside: list[Span] = field(default_factory=list)
    """The time before and after each visit."""
    dropped: list[Span] = field(default_factory=list)
    idle: list[Span] = field(default_factory=list)
    rejections: list[Span] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    """If there are any, the last row is the staff's."""
    staff_away: list[Span] = field(default_factory=list)
    highlighted_row: int | None = None
    preview: DropPreview | None = None
    now: float | None = None
    faded: bool = False


def rows_of(table: Timetable, *, by_robot: bool, within: Steps | None = None) -> tuple[Named, ...]:
    """Patients are in the order in which they come. With `within`, only those who are here at some time in it."""
    gym = table.gym
    if by_robot:
        return gym.robots
    stays = {patient.id: table.stay(patient.id) for patient in gym.patients}
    here = (each for each in gym.patients if within is None or _is_here(table, each.id, within))
    return tuple(sorted(here, key=lambda patient: stays[patient.id][0]))


def _is_here(table: Timetable, patient: str, within: Steps) -> bool:
    times = [table.stay(patient), *map(table.gym.problem.held, table.of_patient[patient])]
    return any(begin < within[1] and within[0] < end for begin, end in times)


def staff_title(gym: Gym) -> str:
    return f"Staff ({gym.staff})"


def picture_of(
    table: Timetable,
    colours: Theme,
    *,
    by_robot: bool = False,
    decorate: Callable[[Bar, Block], Bar] | None = None,
    within: Steps | None = None,
) -> Picture:
    """Return a picture of who is where, with nothing clinical. `decorate` may add marks and a note to each bar."""
    gym, problem = table.gym, table.gym.problem
    entries = rows_of(table, by_robot=by_robot, within=within)
    row = {entry.id: index for index, entry in enumerate(entries)}
    picture = Picture(colours, steps=gym.steps, entries=entries, faded=table.outdated, loads=_loads(table, len(row)))
    picture.rows = max(1, len(row) + bool(picture.loads))
    shorter = names.shorter_by_id(gym.patients if by_robot else gym.robots)
    for block in (each for each in table.blocks if (each.robot if by_robot else each.patient) in row):
        patient, robot = gym.patient[block.patient], gym.robot[block.robot]
        own, other = (robot, patient) if by_robot else (patient, robot)
        skill = gym.skill_of(block)
        twins = [each.id for each in gym.robots if skill in each.trained_skills or each is robot]
        series = gym.skills.index(skill) if skill in gym.skills else len(gym.skills)
        forms = (other.label, *shorter[other.id]) if block.skill else shorter[other.id]
        text = f"{other.label} ({block.skill})" if block.skill else other.label
        bar = Bar(row[own.id], block.start, block.end, text, problem.held(block), forms, series, twins.index(robot.id))
        bar = replace(bar, pauses=tuple(problem.pauses(block)))
        picture.bars.append(decorate(bar, block) if decorate else bar)
    called_off = UnderWay(problem).called_off
    for name, index in row.items():
        _add_time_off(picture, table, index, gym.robot[name] if by_robot else gym.patient[name], called_off)
    if picture.loads:
        picture.staff_away = [Span(len(row), *run, "one away") for run in runs(problem.mask(problem.staff_away))]
    return picture


def _add_time_off(
    picture: Picture, table: Timetable, row: int, entry: RobotEntry | PatientEntry, called_off: list[Exit]
) -> None:
    """Fill a row between its bars. Time after a patient's last block is left empty, since they wait for nothing."""
    gym, problem = table.gym, table.gym.problem
    is_robot = isinstance(entry, RobotEntry)
    held = [bar.held for bar in picture.bars if bar.row == row]
    comes, leaves = (0, gym.steps) if is_robot else table.stay(entry.id)
    picture.outside += [Span(row, *run) for run in runs(problem.mask([(0, comes), (leaves, gym.steps)]))]
    free = problem.mask([(comes, leaves)]) & ~problem.mask(held)
    bookings = gym.bookings_of(entry)
    for other in dict.fromkeys(each.by for each in bookings):
        booked = problem.mask(each.steps(gym.step_minutes) for each in bookings if each.by == other)
        picture.closed += [Span(row, *run, other) for run in runs(booked & free)]
        free &= ~booked
    absent = _absence(gym, entry)
    closed = problem.mask((problem.robot if is_robot else problem.patient)[entry.id].unavailable)
    picture.closed += [Span(row, *run, absent) for run in runs(closed & free)]
    until = gym.steps if is_robot else max((begin for begin, _ in held), default=0)
    getting_out = problem.mask((0, each.until) for each in called_off if entry.id in (each.patient, each.robot))
    idle = free & ~closed & ~getting_out & problem.mask([(0, until)])
    picture.idle += [Span(row, *run, "free" if is_robot else "waiting") for run in runs(idle)]


def _absence(gym: Gym, entry: RobotEntry | PatientEntry) -> str:
    if isinstance(entry, RobotEntry):
        return "out of use"
    return "not here" if words.has_left(gym, entry) else "away or resting" if gym.progress else "away"


def with_first_time(table: Timetable, bar: Bar, block: Block) -> Bar:
    """This is for the therapist's eyes, and not for the wall."""
    if not table.is_first_time(block):
        return bar
    shorter = (
        f"{bar.text}, 1st time",
        *(f"{form}, 1st time" for form in bar.shorter),
        *(f"{form} 1st" for form in bar.shorter[-1:]),
        *bar.shorter[-1:],
    )
    return replace(bar, text=f"{bar.text}, first time", shorter=shorter)


def _loads(table: Timetable, row: int) -> list[Load]:
    """Return the staff's lane. It names the patient for a lone therapist, and counts the busy people for a team."""
    gym = table.gym
    if gym.staff is None:
        return []
    shorter = names.shorter_by_id(gym.patients)
    loads: list[Load] = []
    for stretch in staff_load.busy_stretches(gym.problem, table.blocks):
        busy = stretch.people
        text, *forms = shorter[stretch.tasks[0].patient] if gym.staff == busy == 1 else (f"{busy} busy", str(busy))
        load = Load(row, stretch.start, stretch.end, text, tuple(forms), busy / max(gym.staff, busy))
        if loads and (loads[-1].end, loads[-1].text) == (load.start, load.text):
            load = replace(load, start=loads.pop().start)
        loads.append(load)
    return loads
