"""Says what limits the plan, once the analyst has found out."""

from functools import partial

from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import bottleneck
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import label, tip

_HOW = "Found by planning the gym again with that addition, under its rules but without your pins and decisions."


class BottleneckNote(QFrame):
    """The answer arrives late. So place this note where its appearance moves nothing that is clicked or dragged."""

    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setToolTip(tip(_HOW))
        self._analyst = analyst
        self._table: Timetable | None = None
        self._question = ""
        """Identifies the gym without pins and decisions, so that reviewing the plan does not repeat the analysis."""
        self._text = label(wrap=True)
        self.setLayout(column(label("What limits this plan", "heading"), self._text, margin=8, spacing=3))
        self.hide()
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table if table and table.current and not table.gym.by_hand and not table.gym.progress else None
        if self._table:
            gym = self._table.gym
            overrides = verdicts.overrides(gym)
            self._question = (verdicts.release(gym.changed(plan=None), overrides) if overrides else gym).question
        self._refresh()

    def _refresh(self) -> None:
        best_plan = partial(self._analyst.what_if, self._question)
        self._text.setText(text := bottleneck.what_limits(self._table, best_plan) if self._table else "")
        self.setVisible(bool(text))
