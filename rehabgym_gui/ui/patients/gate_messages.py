"""What the user hears from the gate between the gym and the records, and what they are asked."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from sqlite3 import Connection

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Limits
from rehabgym_gui.clinic.records.store import recorded_limits
from rehabgym_gui.clinic.records.sync import edits_to_records, gate
from rehabgym_gui.clinic.records.sync.edits_to_records import EditEffects, LimitChange
from rehabgym_gui.clinic.reports import limit_words, words
from rehabgym_gui.clinic.reports.score_words import OLD_AFTER_WEEKS, ScoreNow
from rehabgym_gui.ui.patients.identities import Identities
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.record_gate import LATER, RecordGate
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import confirm_risk
from rehabgym_gui.ui.widgets.notice import Notice

_MOST_NAMED = 3


def _listed(gym: Gym, by_patient: Mapping[str, Limits]) -> str:
    lines = [
        f"{gym.patient[patient].label}: {limit_words.in_gym(gym, chosen)}."
        for patient, chosen in by_patient.items()
        if chosen and patient in gym.patient
    ]
    return " ".join(lines[:_MOST_NAMED]) + (f" And {len(lines) - _MOST_NAMED} more." if lines[_MOST_NAMED:] else "")


def _by_patient(changes: Iterable[LimitChange]) -> dict[str, Limits]:
    found: dict[str, Limits] = {}
    for change in changes:
        found[change.patient.id] = limits.with_value(found.get(change.patient.id, {}), change.key, change.value)
    return found


def _reversed(changes: Iterable[LimitChange]) -> list[LimitChange]:
    return [change._replace(value=change.on_record, on_record=change.value) for change in changes]


def _news(old: Gym, new: Gym) -> str:
    """What the records have changed about the patients who were in a gym already."""
    stayers = [(old.patient[each.id], each) for each in new.patients if each.id in old.patient]
    names = dict(zip(old.skills, new.skills, strict=True)) if len(old.skills) == len(new.skills) else {}
    pairs = {now.id: (limits.with_skills_renamed(limits.of(was), names), limits.of(now)) for was, now in stayers}
    kept = {key: _for_robots_of(new, had) for key, (had, _) in pairs.items()}
    tighter = _listed(new, {key: limits.beyond(has, had) for key, (had, has) in pairs.items()})
    looser = _listed(new, {key: limits.beyond(kept[key], has) for key, (_, has) in pairs.items()})
    scored = [now.label for was, now in stayers if _has_other_scores(was, now)]
    stopped = [f"{now.label}’s {skill}" for was, now in stayers for skill in was.skills if skill in now.other_skills]
    parts = (
        tighter and f"From the records, {tighter}",
        looser and f"Lifted on record, {looser}",
        f"The latest scores on record are now used for {words.listing(scored)}." if scored else "",
        f"Not prescribed on record, and so left out: {words.listing(stopped)}." if stopped else "",
    )
    return " ".join(filter(None, parts))


def _for_robots_of(gym: Gym, chosen: Limits) -> Limits:
    return {key: value for key, value in chosen.items() if key.kind != limits.AVOID or key.about in gym.robot}


def _has_other_scores(old: PatientEntry, new: PatientEntry) -> bool:
    pairs = ((old.skills[skill].measured, entry.measured) for skill, entry in new.skills.items() if skill in old.skills)
    return any((was and (was.score, was.date)) != (now and (now.score, now.date)) for was, now in pairs)


def _old_scores(gym: Gym) -> str:
    today = datetime.date.today()
    overdue = []
    for patient in gym.patients:
        standings = (ScoreNow.of(gym, patient, skill, today) for skill in gym.skills)
        if any(now and now.weeks_old for now in standings):
            overdue.append(patient.label)
    text = (
        f"A score is {OLD_AFTER_WEEKS} or more weeks old for {words.listing(overdue)}. Setup’s Scores page marks which."
    )
    return text if overdue else ""


class GateMessages(QObject):
    def __init__(self, window: QWidget, document: Document, records: Records, notice: Notice) -> None:
        super().__init__(window)
        self._window, self._document, self._records, self._notice = window, document, records, notice
        self._identities = Identities(window, document, records)
        self._gate = RecordGate(document, records)
        self._gate.followed.connect(self._tell_news, LATER)
        self._gate.edited.connect(self._answer_edit, LATER)
        self._gate.scores_taken.connect(self._tell_scores_taken, LATER)
        self._gate.warned.connect(notice.warn, LATER)
        document.opened.connect(self._review_opened, LATER)
        records.restored.connect(self._review_opened, LATER)

    def _tell_news(self, old: Gym, new: Gym) -> None:
        self._notice.say(_news(old, new))

    def _tell_scores_taken(self, scored: list[PatientEntry]) -> None:
        names = words.listing([patient.label for patient in scored])
        self._notice.say(f"New scores in this gym are now on record for {names}.")

    def _review_opened(self) -> None:
        """At most one thing to look into."""
        gym = self._document.gym
        if not gym.patients:
            return
        try:
            undecided, unrecorded = self._records.read(lambda db: (gate.undecided(db, gym), gate.unrecorded(db, gym)))
        except InputError:
            return  # the gate has warned
        if undecided:
            names = words.listing([patient.label for patient in undecided])
            text = f"Who is {names}? Until you say, the limits of everyone of that name on record hold."
            self._add_notice(text, "Say who…", self._ask_who)
        elif unrecorded:
            text = f"This gym has limits that the records lack. {_listed(gym, unrecorded)}"
            self._add_notice(text, "Put them on record", lambda: self._records.write(self._record_limits))
        elif reminder := _old_scores(gym):
            self._add_notice(reminder)

    def _add_notice(self, text: str, offer: str = "", action: Callable[[], object] = tuple) -> None:
        self._notice.say(text, offer, partial(self._records.attempt, action))

    def _ask_who(self) -> None:
        if undecided := self._records.read(partial(gate.undecided, gym=self._document.gym)):
            self._identities.offer_records(undecided)

    def _record_limits(self, db: Connection) -> None:
        gym = self._document.gym
        for patient in (each for each in gym.patients if each.is_linked):
            recorded_limits.tighten_from_gym(db, patient.record, gym, patient)

    def _answer_edit(self, found: EditEffects) -> None:
        if found.renamed_skill:
            self._notice.say(
                "{} is now called {} in the records too, with its scores and history.".format(*found.renamed_skill)
            )
        if found.tightened:
            text = f"Saved to the record. {_listed(self._document.gym, _by_patient(found.tightened))}"
            if any(change.twins for change in found.tightened):
                text += " That includes the robots for that skill which are not in this gym."
            self._notice.say(
                text, "This session only", partial(self._records.attempt, partial(self._for_today, found.tightened))
            )
        if found.loosened:
            self._records.attempt(partial(self._ask_to_lift, found.loosened))
        for patient in found.renamed:
            self._records.attempt(partial(self._identities.ask_about_new_name, patient))
        if named := [patient for patient in found.named if not edits_to_records.is_placeholder(patient)]:
            self._records.attempt(partial(self._identities.offer_records, named, amend=True))

    def _still_here(self, changes: Iterable[LimitChange]) -> list[LimitChange]:
        gym = self._document.gym
        records = {patient.id: patient.record for patient in gym.patients}
        return [
            change
            for change in changes
            if records.get(change.patient.id) == change.patient.record
            and (change.key.kind != limits.AVOID or change.key.about in gym.robot)
        ]

    def _for_today(self, changes: list[LimitChange]) -> None:
        changes = self._still_here(changes)
        self._document.edit("This session only", gym := edits_to_records.for_today_only(self._document.gym, changes))
        self._records.write(lambda db: edits_to_records.take_back(db, gym, changes))
        self._notice.mention("That holds in this session only. The record is as it was.")

    def _ask_to_lift(self, changes: list[LimitChange]) -> None:
        if not (changes := self._still_here(changes)):
            return
        gym = self._document.gym
        text = f"This would loosen what is on record.\n\n{_listed(gym, _by_patient(_reversed(changes)))}"
        text += "\n\nA change to the record holds in this session and in all others."
        self._notice.forget_news()
        if not confirm_risk(self._window, text, safe="Keep the limit", risky="Change the record"):
            return
        is_latest = not self._document.history.canRedo()
        self._records.write(lambda db: edits_to_records.set_limits(db, gym, changes), undo="Loosen a limit")
        if is_latest:
            self._document.note_step("Loosen a limit", gym)
        self._notice.forget_news()
