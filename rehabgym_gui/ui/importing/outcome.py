"""What an import would do: its scores, its patients, what it skips and what it replaces."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTabWidget

from rehabgym_gui.clinic.records.importing.proposals import Proposal
from rehabgym_gui.clinic.reports.words import counted
from rehabgym_gui.clinic.tables.matching.matching import LEFT_OUT, NEW, Match
from rehabgym_gui.clinic.tables.matching.outlook import line_in_words
from rehabgym_gui.clinic.tables.meaning.lines import Line
from rehabgym_gui.clinic.tables.meaning.people import Person
from rehabgym_gui.ui.importing.cell_choice import CellChoice
from rehabgym_gui.ui.widgets.grid import Grid

_MOST_ROWS = 500
_MOST_CHOICES = 100


def summary(proposal: Proposal) -> str:
    taken = proposal.outlook.taken
    counts = (
        (sum(line.score is not None for line in taken), "score"),
        (sum(line.goal is not None for line in taken), "goal"),
        (sum(line.curve is not None for line in taken), "curve"),
    )
    people = {line.person for line in taken}
    new = sum(proposal.matches[person].chosen == NEW for person in people)
    what = " and ".join(counted(count, noun) for count, noun in counts if count)
    who = ", ".join(f"{count} {kind}" for count, kind in ((new, "new"), (len(people) - new, "matched")) if count)
    parts = [f"{what} for {counted(len(people), 'patient')} ({who})."] if taken else []
    if proposal.new_onsets:
        parts.append(f"{counted(proposal.new_onsets, 'stroke date')}.")
    parts = parts or ["Nothing new to import."]
    if replaced := len(proposal.outlook.replaced):
        parts.append(f"{counted(replaced, 'earlier entry', 'earlier entries')} replaced.")
    if skipped := len({each.row for each in (*proposal.reading.notes.skipped, *proposal.outlook.skipped)}):
        parts.append(f"{counted(skipped, 'row')} skipped, wholly or in part.")
    return " ".join(parts)


def _about(line: Line) -> list[str]:
    return [str(line.row), line.person.label, line.skill]


def _choices(match: Match) -> dict[str, str]:
    choices = {"": "Choose…"} if match.chosen is None else {}
    for each in match.candidates:
        number = f", ID {each.identifier}" if each.identifier and each.identifier not in each.label else ""
        choices[each.key] = f"Matched: {each.label}{number}{each.whereabouts}"
    return choices | ({NEW: "A new patient"} if match.may_be_new else {}) | {LEFT_OUT: "Leave out"}


class ImportPreview(QTabWidget):
    decided = Signal(object, str)
    """Sends a person of the table, and the key of the patient whom the user has chosen for them."""

    def __init__(self) -> None:
        super().__init__()
        self.taken, self.patients, self.skipped, self.replaced = grids = [
            Grid(name) for name in ("To import", "Patients", "Skipped", "Replaced")
        ]
        for grid in grids:
            grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            grid.horizontalHeader().setStretchLastSection(True)
            self.addTab(grid, grid.accessibleName())
        self._people: list[Person] = []
        self._attention: Grid | None = None

    def show_nothing(self) -> None:
        for grid in (self.taken, self.patients, self.skipped, self.replaced):
            self._fill(grid, [], [], 0)
        self.setEnabled(False)

    def show_proposal(self, proposal: Proposal) -> None:
        self.setEnabled(True)
        outlook, about = proposal.outlook, ["Row", "Patient", "Skill"]
        taken = sorted(outlook.taken, key=lambda line: line.row)[:_MOST_ROWS]
        rows = [[*_about(line), line_in_words(line)] for line in taken]
        self._fill(self.taken, [*about, "Understood as"], rows, len(outlook.taken))
        rows = [[*_about(line), old, line_in_words(line)] for line, old in outlook.replaced[:_MOST_ROWS]]
        self._fill(self.replaced, [*about, "So far", "Becomes"], rows, len(outlook.replaced))
        skipped = sorted([*proposal.reading.notes.skipped, *outlook.skipped])
        self._fill(self.skipped, ["Row", "Why"], [[str(row), why] for row, why in skipped[:_MOST_ROWS]], len(skipped))
        self._show_patients(proposal)
        attention = self.patients if proposal.undecided else self.replaced if outlook.replaced else None
        if attention and attention is not self._attention and self.currentWidget() is self.taken:
            self.setCurrentWidget(attention)
        self._attention = attention

    def _fill(self, grid: Grid, titles: Sequence[str], rows: Sequence[Sequence[str]], count: int) -> None:
        more = [[*[""] * (len(titles) - 1), f"and {count - len(rows):,} more"]] if count > len(rows) else []
        grid.show_rows(titles, [*rows, *more])
        self.setTabText(self.indexOf(grid), grid.accessibleName() + (f" ({count:,})" if titles else ""))

    def _show_patients(self, proposal: Proposal) -> None:
        """List the table's patients, with uncertain matches first. Rows keep their places while the user answers."""
        matches = proposal.matches
        if set(matches) != set(self._people) or not set(proposal.undecided[:1]) <= set(self._people[:_MOST_CHOICES]):
            self._people = sorted(matches, key=lambda person: matches[person].chosen is not None)
        people, current = self._people[:_MOST_ROWS], self.patients.currentRow()
        rows = [[each.name, each.identifier, _choices(matches[each])[matches[each].chosen or ""]] for each in people]
        self._fill(self.patients, ["In the table", "ID", "Is"], rows, len(matches))
        for line, person in enumerate(people[:_MOST_CHOICES]):
            box = CellChoice(f"Who is {person.label}")
            for key, text in _choices(matches[person]).items():
                box.addItem(text, key)
            box.setCurrentIndex(box.findData(matches[person].chosen or ""))
            box.currentIndexChanged.connect(partial(self._decide, person, box))
            self.patients.setCellWidget(line, 2, box)
            self.patients.setRowHeight(line, box.sizeHint().height())
        if current >= 0 and self.currentWidget() is self.patients:
            self.patients.setCurrentCell(current, 2)

    def _decide(self, person: Person, box: QComboBox, _: int) -> None:
        self.decided.emit(person, box.currentData())
