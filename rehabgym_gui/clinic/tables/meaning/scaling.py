"""Decides each score's scale from its cell, row, header or skill. If these disagree, it asks the user."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import AmbiguityError, FileAmbiguityError, InputError, quoted
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.scores import SCALES
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.columns.hints import Hints
from rehabgym_gui.clinic.tables.columns.known_scales import BARTHEL, PERCENT, SHORT_BARTHEL
from rehabgym_gui.clinic.tables.columns.rows import check_range, place
from rehabgym_gui.clinic.tables.columns.table import at
from rehabgym_gui.clinic.tables.meaning import doubts
from rehabgym_gui.clinic.tables.meaning.known import Known, KnownSkill
from rehabgym_gui.clinic.tables.meaning.lines import Line, by_series

CONVERT, SEPARATE = "convert", "separate"
LOWER = "lower-is-better"
MEASURES = {"no-top": "A measure without a top: only record it", LOWER: "Lower is better: only record it"}
"""The answers that make a skill a measure, which plans do not use."""
Source = Literal["table", "skill", "answer", ""]
"""Where a skill's scale came from: the table, what is known of the skill, the user's answer, or nowhere."""


def settle(lines: Iterable[Line], known: Known, hints: Hints, *, shared: bool) -> dict[str, Source]:
    """Gives each line its `scale`. Returns, by skill, where that came from.

    A skill has one scale in a gym or the records. Unless it is `shared`, each patient may have their own.
    """
    skills = defaultdict(list)
    for line in lines:
        skills[line.skill].append(line)
    sources: dict[str, Source] = {}
    for skill, own in skills.items():
        source = _settle_skill(own, known.skills.get(skill, KnownSkill()), hints.answer("scale", skill), shared)
        sources |= dict.fromkeys((line.skill for line in own), source)
        for line in own:
            _check_goal(line)
    return sources


def choices_where_unstated(known: Scale | None) -> dict[str, str]:
    """The answers that can be given for a skill whose scale the table does not give. The first is no answer."""
    if known is None:
        return {"": PERCENT.label} | {f"{scale.max:g}": scale.label for scale in SCALES if scale != PERCENT} | MEASURES
    in_percent = {CONVERT: f"The table is in percent of {known.label}: convert it"} if known.max != 100 else {}
    return {"": f"Points on {known.label}"} | in_percent


def _settle_skill(lines: list[Line], known: KnownSkill, answer: str, shared: bool) -> Source:
    if answer and answer not in (CONVERT, SEPARATE):
        _put_on(lines, _chosen(answer, lines, known))
        return "answer"
    stated = _distinct(scale for line in lines for scale in reversed(line.stated))
    in_use = known.scale or (PERCENT if known.highest is not None else None)
    if not stated and not (answer and known.scale):
        if over := next((line for line in lines if _suggests_another_scale(line, known)), None):
            raise _over_the_top(over, known)
        _put_on(lines, known.scale)
        return "skill" if known.scale else ""
    if not stated:  # and the user has said that they are not on the skill's scale
        for line in lines:
            line.stated = (PERCENT,)
    scales = _distinct([*([in_use] if in_use else []), *(stated or [PERCENT])])
    if (
        scales == [BARTHEL]
        and known.scale is None
        and not any(SHORT_BARTHEL.max < (line.score or 0) <= BARTHEL.max for line in lines)
    ):
        choices = {f"{scale.max:g}": scale.label for scale in (SHORT_BARTHEL, BARTHEL)}
        raise FileAmbiguityError(
            "has Barthel scores that could be out of 20 or of 100.", "scale", choices, lines[0].skill
        )
    if len(scales) == 1:
        _put_on(lines, known.scale or scales[0])
        return "table"
    if blank := next((line for line in lines if not line.stated), None):
        raise InputError(f"row {blank.row}: has no scale, and other rows give {quoted(blank.skill)} several.")
    if not answer and not shared and all(_on_one_scale(series) for series in by_series(lines).values()):
        for line in lines:
            line.scale = line.stated[0]
        return "table"
    if not answer:
        raise _disagreement(lines, scales, known, in_use)
    for line in lines:
        (_convert if answer == CONVERT else _separate)(line, scales[0])
    return "answer"


def _distinct(scales: Iterable[Scale]) -> list[Scale]:
    by_top: dict[float, Scale] = {}
    for scale in scales:
        by_top.setdefault(scale.max, scale)
    return list(by_top.values())


def _on_one_scale(series: list[Line]) -> bool:
    return len({scale.max for line in series for scale in line.stated}) == 1


def fill_blanks(lines: list[Line]) -> None:
    """A scale that is typed once holds for the patient's other rows in that skill, even if its row has no score."""
    for series in by_series(lines).values():
        if _on_one_scale(series):
            stated = next(line.stated for line in series if line.stated)
            for line in series:
                line.stated = line.stated or stated


def _put_on(lines: list[Line], scale: Scale | None) -> None:
    for line in lines:
        line.scale = scale


def _chosen(answer: str, lines: list[Line], known: KnownSkill) -> Scale:
    with at(f"the scale of {quoted(lines[0].skill)}"):
        scale = known_scales.skill_and_scale(answer)[1]
        scale = scale or known_scales.ending_at(check_range(numbers.number(answer), 0.001, 1e9))
    if known.scale and known.scale.max == scale.max:
        return known.scale
    if not known.may_change_to(scale.max):
        raise InputError(f"{quoted(lines[0].skill)} cannot become {scale.label}: that would change others’ scores.")
    stated = _distinct(each for line in lines for each in line.stated)
    stated += [SHORT_BARTHEL] if BARTHEL in stated else []
    return next((each for each in stated if each.max == scale.max), scale)


def _convert(line: Line, scale: Scale) -> None:
    line.scale = line.stated[0]
    _check_goal(line)
    factor = scale.max / line.top
    line.score, line.goal = (None if value is None else round(value * factor, 9) for value in (line.score, line.goal))
    line.scale = scale


def _separate(line: Line, scale: Scale) -> None:
    own = line.stated[0]
    line.scale = scale if own.max == scale.max else own
    if own.max != scale.max:
        line.skill = _separate_name(line.skill, own)


def _separate_name(skill: str, scale: Scale) -> str:
    return f"{skill[:150]} ({scale.name[:40] or scale.label})"


def _conflict_choices(skill: str, kept: Scale, other: Scale) -> dict[str, str]:
    return {
        SEPARATE: f"Keep those on {other.label} apart, as the skill {quoted(_separate_name(skill, other))}",
        CONVERT: f"Convert those on {other.label} to the same share of {kept.label}",
    }


def _disagreement(lines: list[Line], scales: list[Scale], known: KnownSkill, in_use: Scale | None) -> AmbiguityError:
    kept, other = scales[:2]
    line = next(line for line in lines if any(scale.max == other.max for scale in line.stated))
    where = "so far" if in_use else "elsewhere in the table"
    message = f"row {line.row}: gives {quoted(line.skill)} the scale {other.label}, but it is {kept.label} {where}."
    choices = {}
    for scale in scales:
        if scale is in_use or known.may_change_to(scale.max):
            changes = ", which becomes the skill’s scale" if in_use and scale is not in_use else ""
            choices[f"{scale.max:g}"] = f"The table’s scores are points on {scale.label}{changes}"
    return AmbiguityError(message, "scale", choices | _conflict_choices(line.skill, kept, other), line.skill)


def _suggests_another_scale(line: Line, known: KnownSkill) -> bool:
    highest = max(line.score or 0, line.goal or 0)
    if known.scale:
        return known.scale.max < highest <= PERCENT.max
    return highest > PERCENT.max and not doubts.is_code(highest)


def _over_the_top(line: Line, known: KnownSkill) -> InputError:
    top = (known.scale or PERCENT).max
    title, score = (line.title, line.score) if (line.score or 0) > top else (line.goal_title, line.goal)
    message = f"{place(line.row, title)}: {score:g} must be at most {top:g}."
    if known.scale is None:
        return AmbiguityError(f"{message} Correct it, or give the scale’s top score.", "scale", {}, line.skill)
    message += f" {quoted(line.skill)} is scored on {known.scale.label}. Correct it, unless the table is in percent."
    return AmbiguityError(message, "scale", _conflict_choices(line.skill, known.scale, PERCENT), line.skill)


def _check_goal(line: Line) -> None:
    if line.goal is not None:
        with at(place(line.row, line.goal_title)):
            check_range(line.goal, 0, line.top)
