"""A strip with the next actions of each session that runs on while something else is open."""

from collections.abc import Callable

from rehabgym_gui.ui.state.other_runs import OtherRun, OtherRuns
from rehabgym_gui.ui.widgets.question_bar import Answer, Question, QuestionBar
from rehabgym_gui.ui.widgets.text import restyle


def _reminder(run: OtherRun) -> str:
    if run.is_over:
        return f"{run.name} is over. Finish it to record it."
    if not run.floor.table.current:
        return f"{run.name} is under way, and needs a new plan now. {run.floor.table.breaches}".strip()
    if not (rounds := run.floor.rounds(run.moment)):
        return f"{run.name} is under way, with nothing left to do."
    actions = "; ".join(map(run.floor.instruction, rounds[0].actions))
    return f"{run.name} is under way. {rounds[0].when}: {actions}."


def _is_pressing(run: OtherRun) -> bool:
    return not run.is_over and (not run.floor.table.current or bool(run.floor.due(run.moment)))


class RunStrip(QuestionBar):
    def __init__(self, others: OtherRuns, open_session: Callable[[str], object]) -> None:
        super().__init__()
        self._others, self._open_session = others, open_session
        others.ticked.connect(self._refresh)

    def _refresh(self) -> None:
        runs = self._others.runs
        answers = [self._way_back(run, named=len(runs) > 1) for run in runs]
        self.show_question(Question("\n".join(map(_reminder, runs)), answers) if runs else None)
        restyle(self, "due", any(map(_is_pressing, runs)))

    def _is_another(self, question: Question) -> bool:
        """A countdown changes the text each second, and not what the buttons do."""
        return self.isHidden()

    def _way_back(self, run: OtherRun, *, named: bool) -> Answer:
        return Answer(f"Back to {run.name if named else 'it'}", lambda: self._open_session(run.key))
