"""The therapist's copy: the plan with each patient's limits and precautions, its reasons and its predicted gains."""

import datetime
from collections.abc import Iterator
from functools import partial
from html import escape

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import headline, limit_words, names, words
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.clinic.reports.staff_actions import staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.picture import picture_of, with_first_time
from rehabgym_gui.ui.export.captions import draft_mark, heading, printed_at
from rehabgym_gui.ui.export.paper_chart import PaperChart, parts_of
from rehabgym_gui.ui.printing.pages import BODY_SIZE, Pages, html_table
from rehabgym_gui.ui.widgets import theme
from solver import Block
from solver.model.switches import Switch

_CHART_SHARE = 0.4
"""The fraction of the first page that the chart takes, unless its rows need more."""


def draw(table: Timetable, now: datetime.datetime, pages: Pages) -> None:
    gym = table.gym
    foot = f"{printed_at(now)} Not for the wall. {words.DISCLAIMER}"
    pages.begin(f"Therapist’s copy. {heading(gym, now)}", mark=draft_mark(table), foot=foot)
    pages.paragraph(f"{headline.with_quality(table)} {table.warning()}")
    parts = parts_of(gym)
    for part in parts:
        within = part if parts[1:] else None
        picture = picture_of(table, theme.PAPER, decorate=partial(with_first_time, table), within=within)
        chart = PaperChart(gym, picture, BODY_SIZE, part)
        room = pages.full_room if part[0] and chart.least_height > pages.room else pages.room
        chart.place(pages, min(room, max(chart.least_height, room * _CHART_SHARE)))
    pages.flow(_patients(table), title="Patients", framed=True)
    moves = [_move(table, move) for move in table.moves] or ["Nobody changes robot, or comes off one to make way."]
    pages.flow(moves, title="Switches", framed=True)
    pages.flow(_stops(table), title="Stops that must not be late", framed=True)
    pages.flow((_robot(table, robot) for robot in gym.robots), title="Robots", columns=3, framed=True)


def _lines(*texts: str) -> str:
    return "<br>".join(escape(text) for text in texts if text)


def _patients(table: Timetable) -> Iterator[str]:
    gym = table.gym
    initials = names.initials([patient.plain_name for patient in gym.patients])
    for patient, short in zip(gym.patients, initials, strict=True):
        blocks = table.of_patient[patient.id]
        key = f"In initials: {short}" if " " in short and short != patient.label else ""
        identifier = "" if f"({patient.identifier})" in patient.label else patient.identifier
        who = f"<b>{escape(patient.label)}</b><br>{_lines(identifier, key)}".removesuffix("<br>")
        plan = [_block(table, block) for block in blocks]
        outcome = f"Predicted: {table.gains_in_words(blocks)}" if blocks else "No training"
        care = [f"<b>{escape(patient.cautions)}</b>" if patient.cautions else "", _lines(*_limits(gym, patient))]
        cells = ((who, 19), ("<br>".join(filter(None, care)) or "No limits set.", 48), (_lines(*plan, outcome), 33))
        row = "".join(f"<td width='{percent}%'>{html}</td>" for html, percent in cells)
        yield f"<table width='100%' cellpadding='1' style='white-space:pre-wrap'><tr>{row}</tr></table>"


def _block(table: Timetable, block: Block) -> str:
    gym = table.gym
    notes = [*table.notes_on(block), *(f"break {gym.span(*pause)}" for pause in gym.problem.pauses(block))]
    notes += [f"settings: {settings}"] if (settings := gym.settings_of(block.patient, block.robot)) else []
    return ", ".join([f"{gym.span(block.start, block.end)}  {gym.place_of(block.robot, block.skill)}", *notes])


def _limits(gym: Gym, patient: PatientEntry) -> list[str]:
    """Describe the safety limits, the minima and the times away. Precautions are shown separately."""
    numbers = {key: value for key, value in limits.of(patient).items() if key.kind != limits.PRECAUTION}
    minima = [f"{patient.min_minutes:g} minutes"] if patient.min_minutes else []
    minima += [f"{each.min_minutes:g} minutes of {skill}" for skill, each in patient.skills.items() if each.min_minutes]
    return [
        f"Limits: {limit_words.in_gym(gym, numbers)}." if numbers else "",
        f"Needs at least {words.listing(minima)}." if minima else "",
        f"Here {words.visit(gym, patient)}." if patient.visit and not patient.visit_minutes else "",
        f"Away {words.windows(gym, patient)}." if patient.unavailable else "",
    ]


def _move(table: Timetable, move: Switch) -> str:
    gym = table.gym
    state = "NOT REVIEWED" if move in table.unreviewed else "accepted" if move in table.upcoming else "done"
    cells = gym.clock(move.leave), gym.patient[move.patient].label, words.timed_move(gym, move), state
    return html_table([(*cells, " ".join(reason(table, move)).strip())], (6, 16, 29, 12, 37))


def _stops(table: Timetable) -> Iterator[str]:
    gym = table.gym
    for action in staff_actions(table):
        if action.limit:
            cells = gym.clock(action.step), action.in_words(gym), words.rule(gym, action.limit) + "."
            yield html_table([cells], (6, 45, 49))


def _robot(table: Timetable, robot: RobotEntry) -> str:
    gym = table.gym
    notes = [f"{words.listing(robot.trained_skills)}. In {robot.enter_minutes:g} min, out {robot.exit_minutes:g} min."]
    if robot.helpers > 1:
        notes.append(f"{words.people(robot.helpers)} to get in and out.")
    if robot.attendants:
        notes.append(f"Attended throughout by {words.people(robot.attendants)}.")
    if robot.max_block_minutes is not None:
        notes.append(f"At most {robot.max_block_minutes:g} min at a time.")
    if robot.break_minutes and robot.max_block_minutes is not None:
        notes.append(f"Then a break of {robot.break_minutes:g} min, and more.")
    if robot.min_block_minutes:
        notes.append(f"At least {robot.min_block_minutes:g} min.")
    if robot.unavailable:
        notes.append(f"Out of use {words.windows(gym, robot)}.")
    blocks = [block for block in table.blocks if block.robot == robot.id]
    rows = [(gym.span(block.start, block.end), gym.patient[block.patient].label) for block in blocks]
    head = f"<div style='white-space:pre-wrap'><b>{escape(robot.label)}</b><br>{escape(' '.join(notes))}</div>"
    return head + (html_table(rows, (32, 68)) if rows else "Not used.")
