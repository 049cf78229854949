"""What a header cell says about its column."""

import datetime
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

from rehabgym_gui.clinic.document import measures
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.scores import usual_scale
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.files import cells, dates

PARAMETERS = ("c1", "c2", "c3", "c4", "u")
SKILL_SCORE, SKILL_GOAL, VISIT_SCORE = "score in this skill", "goal in this skill", "score at this visit"
WIDE = (SKILL_SCORE, SKILL_GOAL, VISIT_SCORE)
"""Columns of a wide table, whose header names the skill or the visit. A table may have several of each."""
VISIT_DATE, VISIT_MINUTES = "date of this visit", "minutes at this visit"
REPEATED = (*WIDE, VISIT_DATE, VISIT_MINUTES)
SCORES = ("score", "score now", SKILL_SCORE, VISIT_SCORE)
GOALS = ("goal", "score after one hour", SKILL_GOAL)
ROLES = {
    "patient": "patient name, name, full name, client, client name, participant, subject, pt, pt name",
    "first name": "given name, forename, first",
    "last name": "surname, family name, last",
    "id": "patient id, patient no, patient number, mrn, chart, chart no, chart number, record no, record number, pid,"
    " identifier, subject id, participant id, client id, hospital no, hospital number, nhs no, nhs number, pt id,"
    " medical record number, case no, case number, id no, id number, study id, record id, case id, subjid, usubjid",
    "date of birth": "dob, born, birth date, birthday",
    "onset": "onset date, date of onset, stroke date, date of stroke, stroke onset, stroke onset date, cva date",
    "skill": "",
    "unit": "units",
    "side": "",
    "date": "visit date, assessment date, date of assessment, date of visit, test date, session date, assessed on,"
    " created date, created at, timestamp, date time",
    "week": "weeks, week no, week number, calendar week",
    "minutes": "minutes trained, minutes trained so far, total minutes, cumulative minutes, minutes so far, mins, min,"
    " training minutes, therapy minutes, hours, hours trained, total hours, training hours, duration,"
    " training time, therapy time, time trained, time (min), time (minutes), time (h), time (hours)",
    "minutes per visit": "minutes per session, session minutes, minutes this visit, minutes this session,"
    " minutes today, minutes since last visit, hours per visit, hours per session, session length,"
    " session time, session duration",
    "minutes a week": "minutes per week, min per week, min/week, minutes/week, weekly minutes, hours a week,"
    " hours per week, hours/week",
    "score": "result, points, total score, value",
    "score now": "current score, now, current, score today, latest score",
    "score after one hour": "score after 1 hour, score after 1 h, expected score",
    "goal": "target, goal score, target score",
    "goal hours": "hours to goal, goal after, goal after hours, target hours",
    "scale max": "max score, scale maximum, scale, max, maximum, out of, maximum score, max points, top score, range",
    **dict.fromkeys((*REPEATED, *PARAMETERS), ""),
}
"""The roles that a column can have, each with the other titles that mean it."""
PLAINEST_TITLES = (
    *("patientname", "name", "currentscore", "scoreafter1hour", "scoreafter1h", "expectedscore", "maxscore"),
    *("scalemaximum", "minutestrained", "minutestrainedsofar"),
)
"""If two columns could have one role, the column titled with the role's name wins, and then one of these."""
ANY_ID = re.compile(r"(patient|pat|pt|subject|subj|sub|participant|client)(id|no|nr|num|number|code)?")
"""A squashed title of this form holds the id, if no other column says who the patient is."""
TEST_TITLES = ("test", "measure", "outcomemeasure", "assessment", "instrument", "outcome")
"""Such a column holds skills or scales, depending on the table."""

_WEEK = re.compile(r"\b(?:(?:week|wk|w) ?(\d{1,3})|(\d{1,3}) ?(?:weeks?|wks?)|baseline)\b", re.IGNORECASE)
_VISIT = re.compile(
    r"\b(?:(?:visit|assessment|session|t|v) ?(\d\d?)|(admission|discharge|pre|post|initial|final|follow.?up))\b"
    r"|(?:(?<=date)|(?<=score)|(?<=minutes)) ?(\d\d?)$",
    re.IGNORECASE,
)
_HOURS = re.compile(r"\(?\b(?:(?:after|in|at) )?(\d{1,4}(?:[.,]\d)?) ?(?:h|hrs?|hours?)\b\)?", re.IGNORECASE)
_GOAL_WORD = re.compile(r"\(?\b(goal|target)\b\)?", re.IGNORECASE)
_SCORE_WORD = re.compile(r"\(?\b(now|current|today|score)\b\)?", re.IGNORECASE)
_IN_HOURS = re.compile(r"\b(h|hrs?|hours?)\b", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Heading:
    role: str = ""
    """One of `ROLES`, or "" if the title is not known."""
    skill: str = ""
    scale: Scale | None = None
    date: str = ""
    """The visit's date as it is written. Only the whole table shows the order of day and month."""
    week: float | None = None
    visit: str = ""
    """The number or name of a visit whose date has a column of its own, as `Date 2` beside `Score 2`."""
    hours: float | None = None
    """The hours of training after which a goal is to be reached."""
    in_hours: bool = False
    """Whether training is counted in hours."""
    unit: str = ""
    is_measure: bool = False
    """Whether the title names a measure that plans do not use."""

    @property
    def names_a_visit(self) -> bool:
        return bool(self.date or self.visit) or self.week is not None

    @property
    def when(self) -> tuple[str, float | None, str]:
        """Two columns are about the same visit if this is equal."""
        return self.date, self.week, self.visit

    def at_no_visit(self) -> "Heading":
        return replace(self, date="", week=None, visit="")


def squashed(title: str) -> str:
    return re.sub(r"[\W_]", "", title[:80].casefold())


_ROLE_OF = {
    squashed(title): role
    for role, others in ROLES.items()
    for title in (role, *others.split(","))
    if title and role not in REPEATED
}


def heading(cell: object, skills: Collection[str] = ()) -> Heading:
    """Interpret a header cell. A title that is one of `skills`, in any case, marks that skill's scores."""
    if isinstance(cell, datetime.date):
        return Heading(VISIT_SCORE, date=f"{cell:%Y-%m-%d}")
    if len(title := cells.text(cell)[:200]) < 5 and (not title or title.isdigit()):
        return Heading()  # quickly, since every cell near the top is tried as a title
    return _heading(title, frozenset(skill.casefold() for skill in skills))


@lru_cache(maxsize=1024)
def _heading(title: str, skills: frozenset[str]) -> Heading:
    title = unicodedata.normalize("NFKC", title).replace("_", " ")
    rest, visit = (title, Heading()) if squashed(title) in _ROLE_OF else _without_visit(title)
    rest, scale = known_scales.without_range(rest)
    hours = _HOURS.search(rest)
    found = replace(visit, scale=scale, hours=float(hours[1].replace(",", ".")) if hours else None)
    found = replace(found, unit=measures.without_unit(rest)[1])
    role = _ROLE_OF.get(squashed(rest)) or _ROLE_OF.get(squashed(_BRACKETS.sub("", rest)), "")
    if found.unit and role.startswith("minutes"):  # such as "Duration (s)", which times a test
        role = ""
    if role and not visit.role:
        inner = _BRACKETS.search(rest)
        scale = scale or (known_scales.named(inner[1]) if inner else None)
        return replace(found, role=role, scale=scale, in_hours=bool(_IN_HOURS.search(rest)))
    if visit.visit and role in ("date", "minutes"):
        return replace(
            found, role=VISIT_DATE if role == "date" else VISIT_MINUTES, in_hours=bool(_IN_HOURS.search(rest))
        )
    is_goal = bool(hours or _GOAL_WORD.search(rest))
    for word in (_HOURS, _GOAL_WORD, _SCORE_WORD):
        rest = word.sub("", rest)
    skill, own_scale = known_scales.skill_and_scale(" ".join(rest.split()).strip(" ,:-"))
    found = replace(found, skill=skill, scale=scale or own_scale)
    if not skill:
        if visit.role and is_goal:  # such as "Discharge goal"
            return replace(found.at_no_visit(), role="goal")
        return replace(found, role=visit.role or ("goal" if is_goal and not _HOURS.fullmatch(title) else ""))
    if is_goal:
        found = found.at_no_visit()
    if not is_goal and (found.unit or measures.common(skill)):
        return replace(found, role=SKILL_SCORE, is_measure=True)
    if (found.scale and skill.casefold() != "age") or skill.casefold() in skills or usual_scale(skill):
        return replace(found, role=SKILL_GOAL if is_goal else SKILL_SCORE)
    return replace(found, role="")


def _without_visit(title: str) -> tuple[str, Heading]:
    if date := dates.IN_A_TITLE.search(title):
        return title.replace(date[0], " ").strip(), Heading(VISIT_SCORE, date=date[0])
    if week := _WEEK.search(title):
        return title.replace(week[0], " ").strip(), Heading(VISIT_SCORE, week=float(week[1] or week[2] or 0))
    if visit := _VISIT.search(title):
        name = squashed(visit[1] or visit[2] or visit[3])
        return title.replace(visit[0], " ").strip(), Heading(VISIT_SCORE, visit=name)
    return title, Heading()
