"""What a Gantt chart shows of a timetable, in rows and steps."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import names, staff_load
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.widgets.theme import Theme
from solver import Block
from solver.compiling.slot import runs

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
    bars: list[Bar] = field(default_factory=list)
    closed: list[Span] = field(default_factory=list)
    dropped: list[Span] = field(default_factory=list)
    rests: list[Span] = field(default_factory=list)
    rejections: list[Span] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    """If there are any, the last row is the staff's."""
    highlighted_row: int | None = None
    preview: DropPreview | None = None
    now: float | None = None
    faded: bool = False


def rows_of(gym: Gym, *, by_robot: bool) -> tuple[Named, ...]:
    return gym.robots if by_robot else gym.patients


def staff_title(gym: Gym) -> str:
    return f"Staff ({gym.staff})"


def picture_of(
    table: Timetable, colours: Theme, *, by_robot: bool = False, decorate: Callable[[Bar, Block], Bar] | None = None
) -> Picture:
    """Return a picture of who is where, with nothing clinical. `decorate` may add marks and a note to each bar."""
    gym, problem = table.gym, table.gym.problem
    row = {entry.id: index for index, entry in enumerate(rows_of(gym, by_robot=by_robot))}
    picture = Picture(colours, steps=gym.steps, faded=table.outdated, loads=_loads(table, len(row)))
    picture.rows = max(1, len(row) + bool(picture.loads))
    shorter = _shorter_forms(rows_of(gym, by_robot=not by_robot))
    for block in table.blocks:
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
    for name, index in row.items():
        closed = problem.mask((problem.robot[name] if by_robot else problem.patient[name]).unavailable)
        held = problem.mask(bar.held for bar in picture.bars if bar.row == index)
        picture.closed += [Span(index, *run, "out of use" if by_robot else "away") for run in runs(closed & ~held)]
        idle = problem.mask([(0, gym.steps)]) & ~closed & ~held
        picture.rests += [Span(index, *run, "free" if by_robot else "rest") for run in runs(idle)]
    return picture


def with_first_time(table: Timetable, bar: Bar, block: Block) -> Bar:
    """This is for the therapist's eyes, and not for the wall."""
    if not table.is_first_time(block):
        return bar
    shorter = (f"{bar.text}, 1st", *(f"{form}, 1st" for form in bar.shorter), *bar.shorter[-1:])
    return replace(bar, text=f"{bar.text}, first time", shorter=shorter)


def _shorter_forms(entries: tuple[Named, ...]) -> dict[str, tuple[str, ...]]:
    forms = names.shorter_forms([entry.label for entry in entries])
    return {entry.id: shorter for entry, shorter in zip(entries, forms, strict=True)}


def _loads(table: Timetable, row: int) -> list[Load]:
    """Return the staff's lane. It names the patient for a lone therapist, and counts the busy people for a team."""
    gym = table.gym
    if gym.staff is None:
        return []
    shorter = _shorter_forms(gym.patients)
    loads: list[Load] = []
    for stretch in staff_load.busy_stretches(gym.problem, table.blocks):
        busy = stretch.people
        text, *forms = shorter[stretch.tasks[0].patient] if gym.staff == busy == 1 else (f"{busy} busy", str(busy))
        load = Load(row, stretch.start, stretch.end, text, tuple(forms), busy / max(gym.staff, busy))
        if loads and (loads[-1].end, loads[-1].text) == (load.start, load.text):
            load = replace(load, start=loads.pop().start)
        loads.append(load)
    return loads
