"""Offers a preference that has been learnt, and lists those in force."""

from functools import partial
from sqlite3 import Connection

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.gym_input import SWITCH_MINUTES
from rehabgym_gui.clinic.edits import preference_edits
from rehabgym_gui.clinic.records.reports import preference_list
from rehabgym_gui.clinic.records.store import preferences
from rehabgym_gui.clinic.records.sync import preferring
from rehabgym_gui.clinic.reports import preference_words
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.question_bar import Answer, Question
from rehabgym_gui.ui.widgets.text import label
from solver.preferences.learning import SWITCH_LEVELS
from solver.preferences.preference import Preference

_SOFT = "Plans follow these where they can. Limits, doses and everyone’s minutes come first."
_NONE_YET = (
    "Nothing has been learnt yet. Once you have changed plans the same way in three sessions, you will be asked."
)


class Preferences:
    def __init__(self, parent: QWidget, document: Document, planner: Planner, records: Records) -> None:
        self._parent, self._document, self._planner, self._records = parent, document, planner, records

    def offer(self, gym: Gym) -> Question | None:
        """It waits for a plan, and is never asked during a run."""
        if self._planner.busy or gym.progress or not gym.current_plan or not self._records.exist:
            return None
        try:
            found = self._records.read(partial(preferring.next_offer, gym=gym))
        except InputError:  # the gate says what is wrong with the records
            return None
        if found is None:
            return None

        def answer(agrees: bool) -> None:
            write = partial(preferences.answer, preference=found.on_record.preference, group=gym.group, agrees=agrees)
            question = self._document.gym.question
            self._records.write(write, undo="Agree to a preference" if agrees else "Decline a preference")
            self._plan_again(question)

        text = preference_words.offered(found.on_record, *preference_words.names(gym, found.in_gym))
        answers = ("Yes", True), ("No, don’t ask again", False)
        return Question(
            text, [Answer(word, partial(self._records.attempt, partial(answer, yes))) for word, yes in answers]
        )

    def edit(self) -> None:
        if self._records.exist:
            self._records.attempt(self._show_form)
        else:
            self._show_form()

    def _show_form(self) -> None:
        gym, form = self._document.gym, Form(self._parent, "Your preferences", "OK")
        levels = sorted({0, SWITCH_MINUTES, *SWITCH_LEVELS, gym.switch_minutes})
        worth = form.choice(
            "In this session a switch must be worth", {n: _worth(n) for n in levels}, gym.switch_minutes
        )
        lines = self._records.read(preference_list.lines) if self._records.exist else []
        in_file = {f"file {index}": each for index, each in enumerate(preferring.only_in_file(gym))}
        texts = {
            key: preference_words.listed(each, *preference_words.names(gym, each), "This gym")
            for key, each in in_file.items()
        }
        texts |= {str(line.number): line.text for line in lines}
        ticks = Checklist("Your preferences", texts, [*in_file, *(str(line.number) for line in lines if line.is_on)])
        form.body.addWidget(label(_SOFT if texts else _NONE_YET, "muted", wrap=True))
        form.body.addWidget(ticks, 1)
        ticks.setVisible(bool(texts))
        form.setMinimumWidth(520)

        def write(db: Connection) -> None:
            for line in lines:
                if line.is_on != (str(line.number) in ticks.ticked()):
                    preferences.switch(db, line.number, on=not line.is_on)

        def apply() -> None:
            question = self._document.gym.question
            if any(line.is_on != (str(line.number) in ticks.ticked()) for line in lines):
                self._records.write(write, undo="Change your preferences")
            self._change_gym(worth.currentData(), {each for key, each in in_file.items() if key not in ticks.ticked()})
            self._plan_again(question)

        form.run(apply)

    def _change_gym(self, switch_minutes: float, dropped: set[Preference]) -> None:
        gym = self._document.gym
        if dropped or switch_minutes != gym.switch_minutes:
            rest = preference_edits.with_preferences(gym, set(gym.preferences) - dropped)
            self._document.edit("Change your preferences", preference_edits.with_switch_minutes(rest, switch_minutes))

    def _plan_again(self, question_before: str) -> None:
        """A plan that is under way stays until its next re-plan."""
        gym = self._document.gym
        if gym.question != question_before and gym.plan and not (gym.by_hand or gym.progress or gym.done):
            self._planner.plan(own_step=False)


def _worth(minutes: float) -> str:
    return f"{minutes:g} minute{'' if minutes == 1 else 's'} of training" if minutes else "any gain at all"
