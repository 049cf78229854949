"""The bar above every screen: the tabs, the aim, and the Print and Plan buttons."""

from PySide6.QtWidgets import QComboBox, QFrame, QTabBar

from rehabgym_gui.clinic.document.entries import ObjectiveEntry
from rehabgym_gui.clinic.reports.words import GOALS
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.widgets.field import Field
from rehabgym_gui.ui.widgets.layout import STRETCH, panel, row
from rehabgym_gui.ui.widgets.text import button, label, tip
from solver.model.yardstick import penalty_per_strength

_GOAL_HINT = (
    f"{GOALS['total']}: the highest sum of all gains.\n"
    f"{GOALS['even']}: gives up some of that sum so that patients gain alike.\n"
    f"{GOALS['relative']}: brings each patient near what they would gain alone in the gym, weighted by their priority."
)


class Header(QFrame):
    def __init__(self, document: Document, planner: Planner, screens: list[str]) -> None:
        super().__init__()
        self.setProperty("role", "header")
        self._document, self._planner = document, planner
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Screens")
        self.tabs.setUsesScrollButtons(False)
        for name in screens:
            self.tabs.addTab(name)
        self.goal = QComboBox()
        self.goal.setAccessibleName("Aim")
        self.goal.setToolTip(tip(_GOAL_HINT))
        self.goal.addItems(list(GOALS.values()))
        self.goal.activated.connect(self._choose_goal)
        errors = label(role="error")
        hint = (
            "How much uneven gains count against a plan, at any pace. 1 is mild; 5 or more can cost much of the gain."
        )
        self._strength = Field("Strength", self._set_strength, errors, chars=4, hint=hint)
        self._evenness = panel(row(errors, label("Strength"), self._strength))
        self.plan = button("Plan session  F5", role="primary")
        self.stop = button("Stop", planner.stop, hint="Stop planning, and keep the best plan so far")
        self.print = button("Print…", hint="A sheet for the wall or for you, on paper or as a PDF")
        self.print.hide()
        self.session_tools = panel(row(self.print, label("Aim"), self.goal, self._evenness, self.plan, self.stop))
        self.setLayout(row(self.tabs, STRETCH, self.session_tools))
        self.setContentsMargins(10, 2, 10, 1)
        document.changed.connect(self._refresh)
        planner.changed.connect(self._refresh)
        self._refresh()

    def _choose_goal(self, index: int) -> None:
        self._set_goal(self._document.gym.objective.with_kind(list(GOALS)[index]))

    def _set_strength(self, text: str) -> None:
        self._set_goal(ObjectiveEntry.checked(kind="even", strength=typed_values.number(text)))

    def _set_goal(self, objective: ObjectiveEntry) -> None:
        gym = self._document.gym
        self._document.edit("Change aim", gym.changed(objective=objective))
        if gym.plan and not self._document.gym.current_plan:
            self._planner.plan(own_step=False)

    def _refresh(self) -> None:
        gym = self._document.gym
        objective = gym.objective
        self.goal.setCurrentText(GOALS[objective.kind])
        if objective.kind == "even":  # an older file's fixed penalty shows as the strength that it has here
            strength = gym.problem.objective.penalty / penalty_per_strength(gym.problem)
            self._strength.show_value(typed_values.shown(float(f"{strength:.3g}")))
        self._evenness.setVisible(objective.kind == "even")
        self.stop.setEnabled(self._planner.busy)
        self.print.setEnabled(gym.current_plan is not None and not self._planner.busy)
