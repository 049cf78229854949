"""The questions about the open gym. The most pressing one that applies is shown, for as long as it applies."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from sqlite3 import Connection

from PySide6.QtCore import QObject, QTimer

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import appointments, finer_steps, releasing, setup_edits
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.sync import booking
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.reports import break_offer, clashes, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.preferences import Preferences
from rehabgym_gui.ui.protection import commands as protection
from rehabgym_gui.ui.shell.beside_question import beside_question
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.question_bar import Answer, Question, QuestionBar

_AFTER_DRAWING_MS = 120


class Questions(QObject):
    def __init__(
        self, document: Document, planner: Planner, records: Records, open_session: Callable[[str], None]
    ) -> None:
        self.bar = QuestionBar()
        super().__init__(self.bar)
        self._document, self._planner, self._records = document, planner, records
        self._open_session = open_session
        self.preferences = Preferences(self.bar, document, planner, records)
        self._is_wanted, self._declined_break = False, False
        self._put_off: set[str] = set()
        """The sessions whose clash the therapist will see to later."""
        self._soon = QTimer(self, singleShot=True, interval=_AFTER_DRAWING_MS)
        self._soon.timeout.connect(self.refresh)
        document.changed.connect(self._soon.start)
        planner.changed.connect(self._soon.start)
        records.changed.connect(self._soon.start)
        records.protection_changed.connect(self._soon.start)
        document.opened.connect(self._ask_anew)

    def set_wanted(self, wanted: bool) -> None:
        """Questions about the gym are asked only on its screens. Elsewhere, protection is offered."""
        self._is_wanted = wanted
        self.refresh()

    def _ask_anew(self) -> None:
        self._declined_break, self._put_off = False, set()

    def refresh(self) -> None:
        gym = self._document.gym
        is_open = self._is_wanted and not gym.done and not (gym.progress and gym.progress.recorded)
        pressing = self._clash, self._displaced, self._beside, self._appointments
        offers = self._by_the_minute, self.preferences.offer, self._break
        sources = (*pressing, *offers) if is_open else ()
        question = next(filter(None, (source(gym) for source in sources)), None)
        is_running = gym.progress is not None and not gym.progress.recorded
        if not (is_open or is_running):
            question = protection.offer(self.bar, self._records, self.refresh)
        self.bar.show_question(question)

    def _change(self, text: str, gym: Gym) -> None:
        """A gym that has a plan is planned again at once."""
        if gym.plan and not gym.current_plan:
            self._planner.override(text, gym)
        else:
            self._document.edit(text, gym)
        self.refresh()

    def _beside(self, _gym: Gym) -> Question | None:
        return beside_question(self.bar, self._document, self._change)

    def _clash(self, gym: Gym) -> Question | None:
        if self._planner.busy or not (in_the_way := clashes.in_the_way(gym)):
            return None

        def replan() -> None:
            self._planner.override("Re-plan", releasing.with_what_can_hold(self._document.gym.changed(by_hand=False)))

        text = f"This plan clashes with {clashes.sessions(in_the_way)}, so it cannot be printed or started."
        released = " Pins and accepted switches that are in the way will go." if gym.pins or gym.decisions else ""
        return Question(text + released, [Answer("Re-plan around it", replan)])

    def _displaced(self, gym: Gym) -> Question | None:
        if self._planner.busy or not (gym.date or gym.progress) or not self._records.exist:
            return None
        try:
            displaced = self._records.read(lambda db: booking.displaced(db, gym))
        except InputError:  # the gate says what is wrong with the records
            return None
        if not (displaced := [each for each in displaced if each.other.key not in self._put_off]):
            return None
        other = displaced[0].other
        needed = words.listing(list(dict.fromkeys(each.label for each in displaced if each.other == other))[:3])
        text = f"This session goes on as it is. {other.name} needs a new plan, since it was to have {needed} then."

        def put_off() -> None:
            self._put_off.add(other.key)
            self.refresh()

        return Question(
            text, [Answer(f"Open {other.name}", partial(self._open_session, other.key)), Answer("Later", put_off)]
        )

    def _appointments(self, gym: Gym) -> Question | None:
        """Only a file can leave appointments open. The app's own suggestions are accepted in their dialog."""
        if self._planner.busy or not gym.current_plan or not (choosing := appointments.still_open(gym)):
            return None
        text = f"This plan suggests {words.counted(len(choosing), 'appointment')}, which the next plan may move."
        return Question(
            text,
            [Answer("Keep these times", lambda: self._change("Fix times", appointments.fixed(self._document.gym)))],
        )

    def _by_the_minute(self, gym: Gym) -> Question | None:
        """It is offered once for each file and for each group."""
        is_of_group = self._document.follows and bool(gym.group)
        offer = f"by the minute: {gym.group if is_of_group else self._document.path}"
        if gym.step_minutes <= 1 or not (is_of_group or self._document.path) or settings.was_offered(offer):
            return None
        if finer_steps.with_step_if_it_fits(gym.changed(plan=None), 1).step_minutes != 1:
            return None

        def answer(agrees: bool) -> None:
            settings.note_offered(offer)
            if agrees:
                self._plan_by_the_minute(whole_group=is_of_group)
            self.refresh()

        text = (
            f"This {'group' if is_of_group else 'gym'} rounds all times to {gym.step_minutes:g} minutes."
            " Planning by the minute usually gives each patient more training."
        )
        return Question(
            text, [Answer("Plan by the minute", partial(answer, True)), Answer("Keep it", partial(answer, False))]
        )

    def _plan_by_the_minute(self, *, whole_group: bool) -> None:
        if whole_group:
            self._records.attempt(self._change_group_step)
        self._document.edit("Plan by the minute", finer_steps.with_step_if_it_fits(self._document.gym, 1))
        if self._document.gym.plan:
            self._planner.plan(own_step=False)

    def _change_group_step(self) -> None:
        def write(db: Connection) -> None:
            if (group := groups.called(db, self._document.gym.group)) is None:
                raise InputError("That group is no longer in the records.")
            finer = replace(group, rules=finer_steps.with_step_if_it_fits(group.rules, 1))
            week_rosters.save_group(db, finer, self._document.clock.today())

        self._records.write(write, undo="Plan a group by the minute")

    def _break(self, gym: Gym) -> Question | None:
        """An offer that is showing stays while the planner works, or the chart would jump with each re-plan."""
        must_wait = self._planner.busy and self.bar.isHidden()
        table = Timetable.of(gym) if gym.current_plan and not (must_wait or gym.by_hand) else None
        if self._declined_break or table is None or (offer := break_offer.find(table)) is None:
            return None

        def allow() -> None:
            changed = setup_edits.change_robot(self._document.gym, offer.robot, break_minutes=break_offer.BREAK_MINUTES)
            self._change("Allow a break", changed)

        def decline() -> None:
            self._declined_break = True
            self.refresh()

        return Question(offer.text, [Answer("Allow a break", allow), Answer("Not now", decline)])
