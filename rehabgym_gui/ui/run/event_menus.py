"""The menus in which a therapist reports an event."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.edits import live_events, note_edits, session_clock
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.notes.note_form import form_for
from rehabgym_gui.ui.run.runner import Runner
from rehabgym_gui.ui.run.walk_in import WalkInForm
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import confirm, tell
from rehabgym_gui.ui.widgets.form import Form, read_line
from rehabgym_gui.ui.widgets.text import literal


def _submenu(menu: QMenu, title: str) -> QMenu:
    """The submenu that was added last, if it has this title, or else a new one."""
    last = menu.actions()[-1].menu() if menu.actions() else None
    return last if isinstance(last, QMenu) and last.title() == title else menu.addMenu(title)


class EventMenus:
    """Each method fills a menu just before it opens."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        runner: Runner,
        records: Records,
        record_score: Callable[[PatientEntry], None],
    ) -> None:
        self._parent, self._document, self._runner, self._records = parent, document, runner, records
        self._record_score = record_score

    def _add(
        self, menu: QMenu, text: str, event: Callable[[Gym], Gym], about: Sequence[str] = (), *, under: str = ""
    ) -> None:
        """The event goes into the notes of the patients whom it is `about`. `under` is the title of its submenu."""
        in_full = f"{under}: {text}" if under else text

        def noted(gym: Gym) -> Gym:
            time = gym.clock(max(0, self._runner.elapsed or 0) / gym.step_minutes)[:5]
            return note_edits.with_report(event(gym), about, time, in_full)

        def report() -> None:
            try:
                self._runner.report(in_full, noted)
            except InputError as error:
                tell(self._parent, str(error))

        (_submenu(menu, under) if under else menu).addAction(literal(text)).triggered.connect(report)

    def patient(self, menu: QMenu, patient: str) -> None:
        """Fill a patient's menu. Corrections of the past come last, so that the other entries keep their places."""
        gym = self._document.gym
        if gym.progress and gym.progress.recorded:  # an event would now change only a copy of the session
            to_record = partial(self._record_score, gym.patient[patient])
            menu.addAction("New score…").triggered.connect(lambda: self._records.attempt(to_record))
            return
        if gym.patient[patient].all_skills:
            menu.addAction("New score…").triggered.connect(lambda: self._ask_score(patient))
        menu.addAction("Note and robot settings…").triggered.connect(lambda: self._ask_note(patient))
        menu.addSeparator()
        if live_events.is_out(gym, gym.patient[patient].unavailable):
            self._add(menu, "Is here now", partial(live_events.patient_back, patient=patient), [patient])
        elif self._minutes_until_due(patient):
            self._add(menu, "Has come early", partial(live_events.comes_early, patient=patient))
        elif gym.problem.now < gym.steps:
            self._offer_rests(menu, patient)
            self._add(
                menu, "Leaves now", partial(live_events.away, patient=patient, minutes=live_events.FOR_GOOD), [patient]
            )
        menu.addSeparator()
        self._offer_longer_set_up(menu, patient)
        if block := live_events.last_left(gym, patient):
            delays = {min(steps_up(each, gym.step_minutes), gym.problem.now - block.end) for each in (1, 2, 5, 10, 15)}
            for steps in sorted(delays - {0}):
                text = f"left {gym.robot[block.robot].label} at {gym.clock(block.end + steps)}"
                self._add(
                    menu,
                    text,
                    partial(live_events.stayed_on, block=block, steps=steps),
                    [patient],
                    under="Switched late",
                )
            text = f"Did not switch: is still on {gym.robot[block.robot].label}"
            self._add(menu, text, partial(live_events.stayed_on, block=block, steps=None), [patient])
        elif not any(finished.patient == patient for finished in gym.problem.finished):
            self._offer_not_arrived(menu, patient)

    def _offer_not_arrived(self, menu: QMenu, patient: str) -> None:
        gym, not_arrived = self._document.gym, partial(live_events.not_arrived, patient=patient)
        presumed = running.steps * gym.step_minutes if (running := gym.problem.running.get(patient)) else 0
        correction = f" (has not trained the {presumed:g} min shown)" if presumed > 5 else ""
        due_in = self._minutes_until_due(patient)
        delays = (due_in + each for each in (5, 10, 20)) if due_in else (0, 5, 10, 20)
        for time, minutes in self._times_in(*delays).items():
            event = partial(not_arrived, minutes=minutes)
            self._add(menu, f"here by {time}{correction}", event, [patient], under="Is late")
        self._add(menu, f"Is absent{correction}", partial(not_arrived, minutes=live_events.FOR_GOOD), [patient])

    def _minutes_until_due(self, patient: str) -> float:
        gym = self._document.gym
        return max(0, visits.booked(gym, gym.patient[patient])[0] - gym.problem.now * gym.step_minutes)

    def _offer_rests(self, menu: QMenu, patient: str) -> None:
        gym = self._document.gym
        is_in_robot, rests_in_robot = (
            patient in gym.problem.running,
            partial(live_events.rests_in_robot, patient=patient),
        )
        if live_events.is_resting(gym, patient):
            self._add(menu, "Is ready to go on", partial(rests_in_robot, minutes=0), [patient])
        for time, minutes in self._times_in(2, 5, 10).items() if is_in_robot else ():
            event = partial(rests_in_robot, minutes=minutes)
            self._add(menu, f"rests in the robot until {time}", event, [patient], under="Is tired")
        for time, minutes in self._times_in(5, 10, 20).items():
            text = f"{'gets out, and rests' if is_in_robot else 'rests'} until {time}"
            self._add(
                menu, text, partial(live_events.away, patient=patient, minutes=minutes), [patient], under="Is tired"
            )

    def _offer_longer_set_up(self, menu: QMenu, patient: str) -> None:
        gym = self._document.gym
        if set_up := live_events.latest_set_up(gym, patient):
            earliest = max(set_up.until + 1, gym.problem.now)
            for until in sorted({earliest + steps_up(minutes, gym.step_minutes) for minutes in (0, 2, 5, 10)}):
                event = partial(live_events.set_up_takes_longer, patient=patient, until=until)
                self._add(menu, f"ready at {gym.clock(until)}", event, [patient], under="Set-up takes longer")

    def _times_in(self, *minutes: float) -> dict[str, float]:
        """Map the clock times that lie `minutes` after the next step to those minutes, rounded up to whole steps.

        Events take whole steps. Times that have passed, or that fall at or after the session's end, are left out.
        """
        gym, elapsed = self._document.gym, self._runner.elapsed or 0
        now, step_minutes = gym.problem.now, gym.step_minutes
        lengths = (steps_up(each, step_minutes) for each in minutes)
        ahead = (steps for steps in lengths if max(elapsed, 0) < (now + steps) * step_minutes < gym.minutes)
        return {gym.clock(now + steps): steps * step_minutes for steps in ahead}

    def robots(self, menu: QMenu) -> None:
        gym = self._document.gym
        for robot in gym.robots:
            text, event = (
                ("is back", live_events.robot_back)
                if live_events.is_out(gym, robot.unavailable)
                else ("has failed", live_events.robot_fails)
            )
            on_it = [patient for patient, block in gym.problem.running.items() if block.robot == robot.id]
            self._add(menu, f"{robot.label} {text}", partial(event, robot=robot.id), on_it)

    def session(self, menu: QMenu) -> None:
        gym = self._document.gym
        for minutes in (5, 10, 15, 30, *((-5, -10, -15) if gym.problem.now < gym.steps else ())):
            in_whole_steps = steps_up(abs(minutes), gym.step_minutes) * gym.step_minutes
            end = gym.clock(live_events.end_after(gym, minutes))
            text = f"Runs {in_whole_steps:g} min {'longer' if minutes > 0 else 'shorter'}, until {end}"
            self._add(menu, text, partial(live_events.longer, minutes=minutes))
        menu.addSeparator()
        if gym.staff is not None:
            self._add(menu, f"A helper arrives: staff of {gym.staff + 1}", partial(live_events.staff_changes, people=1))
        if gym.staff is not None and gym.staff > 1:
            self._add(menu, f"A helper leaves: staff of {gym.staff - 1}", partial(live_events.staff_changes, people=-1))
        menu.addAction("A patient walks in…").triggered.connect(self._ask_walk_in)
        menu.addAction("Stop running, without recording…").triggered.connect(self._ask_reset)

    def _ask_reset(self) -> None:
        text = (
            "Forget what has been trained in this run, and go back to planning? The start time, absences, failed"
            " robots and new scores stay as they are now: change them in Setup, or take them back with Undo."
        )
        gym = self._document.gym
        if noted := [each.label for each in gym.patients if gym.note_on(each.id).is_written]:
            text += f"\n\nThe notes on {words.listing(noted)} would go. To keep them, finish the session instead."
        if confirm(self._parent, text, "Stop running"):
            self._runner.set_clock("Stop running", session_clock.reset)

    def _ask_note(self, patient: str) -> None:
        def save(note: Note) -> None:
            if self._document.gym.progress is None:
                raise InputError("The session is no longer running.")
            self._document.edit("Write a note", note_edits.with_note(self._document.gym, patient, note))

        form_for(self._parent, self._document.gym, patient, self._document.gym.note_on(patient)).ask(save)

    def _ask_score(self, patient: str) -> None:
        gym = self._document.gym
        form, running = (
            Form(self._parent, "New score", "Save", gym.patient[patient].label),
            gym.problem.running.get(patient),
        )
        names = {skill: f"{skill} ({gym.scale(skill).label})" for skill in gym.patient[patient].all_skills}
        skill, score = (
            form.choice("Skill", names, gym.skill_of(running) if running else None),
            form.line("Score"),
        )
        score.setFocus()

        def report() -> None:
            points = read_line(score, partial(typed_values.score, scale=gym.scale(skill.currentData())))
            seen = partial(live_events.score_seen, patient=patient, skill=skill.currentData(), score=points)
            self._runner.report("New score", seen)

        form.run(report)

    def _ask_walk_in(self) -> None:
        def add(entry: PatientEntry) -> None:
            self._runner.report("Patient walks in", partial(live_events.walks_in, entry=entry))

        WalkInForm(self._parent, self._records, self._document.gym).ask(add)
