"""The session's times, and the rules that hold for everyone."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from rehabgym_gui.clinic.document import owners, session_times
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, start_time
from rehabgym_gui.clinic.reports import doubts, words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.field import Field
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import button, label, restyle, say
from solver.model.rules import Rule


def _set_everyone(gym: Gym, text: str) -> Gym:
    return (
        setup_edits.set_everyone(gym, typed_values.minutes(text))
        if text.strip()
        else setup_edits.everyone_trains_half(gym)
    )


class SessionBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._document = document
        self._errors, self._note = label(role="error", wrap=True), label(role="muted", wrap=True)
        self._doubt = label(role="caution", wrap=True)
        self._start = self._field(
            "Start time",
            lambda gym, text: start_time.moved(gym, session_times.start_time(text)),
            "A clock time, such as 09:30",
            chars=5,
        )
        self.length = self._field(
            "Length", lambda gym, text: setup_edits.set_length(gym, typed_values.minutes(text)), "Such as 90, or 1 h 30"
        )
        self._step = self._field(
            "Step",
            lambda gym, text: setup_edits.set_step(gym, typed_values.minutes(text, brief=True)),
            "Blocks start and end on these steps",
        )
        self.shortest = self._field(
            "Shortest block",
            lambda gym, text: gym.changed(min_block_minutes=typed_values.optional_minutes(text) or 0),
            "Nobody is put on a robot for less than this",
        )
        self.everyone = self._field(
            "Everyone trains",
            _set_everyone,
            "Each patient trains at least this long, or as near to it as the robots allow."
            " Empty it for half of a usual visit. With 0, someone may be left out.",
        )
        self.starts = self._field(
            "Patients started at once",
            lambda gym, text: gym.changed(max_starts_at_once=typed_values.optional(text)),
            "How many patients the staff can strap in at one time. Leave it empty for no limit.",
        )
        self.starts.setPlaceholderText("any")
        self.staff = self._field(
            "Staff",
            lambda gym, text: setup_edits.set_staff(gym, typed_values.optional(text)),
            "How many people get patients in and out, you included. Leave it empty for no limit.",
            chars=3,
        )
        self.staff.setPlaceholderText("any")
        self._staff_away = self._field(
            "Staff away",
            lambda gym, text: setup_edits.set_staff_away(gym, session_times.windows(gym, text)),
            "When one of the staff has a break or is off, such as 10:30-10:45. For two people, enter it twice.",
            chars=18,
        )
        self.exit_inside = QCheckBox("Everyone is out of their robot by the end")
        self.exit_inside.clicked.connect(self._set_exit_inside)
        self._starts_rule = panel(
            row(label("After the start, staff can set up at most"), self.starts, label("patients at once"), STRETCH)
        )
        self._more = button("More rules", role="quiet")
        self._more.setCheckable(True)
        self._more.toggled.connect(self._refresh)
        times = row(label("Starts at"), self._start, label("  Lasts"), self.length, label("min"))
        staff = row(label("    Staff"), self.staff)
        shortest = row(label("Shortest block"), self.shortest, label("min    "))
        step = row(label("    Plan in steps of"), self._step, label("min"))
        self._away = panel(row(label("  One of the staff is away"), self._staff_away))
        self._rare = panel(row(shortest, self.exit_inside, step, STRETCH))
        everyone = row(label("  Everyone trains"), self.everyone, label("min if possible"))
        rules = row(times, staff, everyone, self._away, STRETCH, self._more)
        self.setLayout(column(rules, self._rare, self._starts_rule, self._errors, self._doubt, self._note, margin=8))
        self._errors.hide()
        document.changed.connect(self._refresh)
        self._refresh()

    def show_rule(self, rule: Rule) -> None:
        fields: dict[str, QWidget] = {
            "min_block": self.shortest,
            "starts": self.starts,
            "share": self.everyone,
            "staff": self.staff,
            "staff_away": self._staff_away,
            "exit_inside": self.exit_inside,
        }
        if rule.kind in ("min_block", "exit_inside", "staff_away"):
            self._more.setChecked(True)
        fields.get(rule.kind, self.length).setFocus()

    def _set_exit_inside(self, inside: bool) -> None:
        self._document.edit("Change the rule for the end", self._document.gym.changed(exit_inside=inside))

    def _field(self, name: str, change: Callable[[Gym, str], Gym], hint: str, chars: int = 4) -> Field:
        def commit(text: str) -> None:
            self._document.edit(f"Change {name.lower()}", change(self._document.gym, text))

        return Field(name, commit, self._errors, chars=chars, hint=hint)

    def _refresh(self) -> None:
        gym = self._document.gym
        self._start.show_value(gym.start)
        self.length.show_value(typed_values.shown(gym.minutes))
        self._step.show_value(typed_values.shown(gym.step_minutes))
        self.shortest.show_value(typed_values.shown(gym.min_block_minutes))
        self.everyone.show_value(typed_values.shown(gym.everyone_minutes))
        restyle(self.everyone, "filled", bool(gym.everyone_is_half))
        self.starts.show_value(typed_values.shown(gym.max_starts_at_once))
        self._starts_rule.setVisible(gym.max_starts_at_once is not None)
        self.staff.show_value(typed_values.shown(gym.staff))
        self.exit_inside.setChecked(gym.exit_inside)
        self._staff_away.show_value(words.spans(gym, gym.staff_away))
        self._away.setVisible(self._more.isChecked() or bool(gym.staff_away))
        self._rare.setVisible(self._more.isChecked())
        fields = {
            "start": self._start,
            "steps": self.length,
            "step_minutes": self._step,
            "min_block_minutes": self.shortest,
            "everyone_minutes": self.everyone,
            "max_starts_at_once": self.starts,
            "staff": self.staff,
        }
        for name, field in fields.items():
            restyle(field, "today", owners.is_for_today(gym, name))
        say(self._doubt, doubts.session_rules(gym))
        say(self._note, gym.note)
