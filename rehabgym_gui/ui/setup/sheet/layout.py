"""What a sheet's rows and columns are, and what typing into them does to a gym."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import owners
from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.widgets.cell_grid import Typed

FOR_TODAY = "Set for this session only."


@dataclass(frozen=True)
class Look:
    """How a cell is marked, and the tooltip that explains the mark."""

    filled_in: bool = False
    doubtful: bool = False
    remark: str = ""
    for_today: bool = False
    ticked: bool | None = None


@dataclass(frozen=True)
class Column:
    title: str
    show: Callable[[Gym, Any], str]
    put: Callable[[Gym, Any, str], Gym] | None
    """Applies typed text to the row's entry, and may raise `InputError`. It is None for a read-only column."""
    hint: str = ""
    chars: int = 12
    rare: bool = False
    pick: Callable[[QWidget, Gym, Any], Gym] | None = None
    """Opens a picker in place of a text editor."""
    look: Callable[[Gym, Any], Look] | None = None
    other_titles: str = ""
    """The other titles that a pasted sheet may give this column, separated by commas."""
    skill: str = ""
    """The skill whose score the column holds, or whose goal if `is_goal` is set."""
    is_goal: bool = False
    key: str = ""
    """The id of a robots' or patients' column, which stays the same when its title changes."""

    ticked: Callable[[Gym, Any], bool | None] | None = None
    """Whether the cell's box is ticked, or None if it has no box."""
    tick: Callable[[Gym, Any, bool], Gym] | None = None
    field: str = ""
    """The field of the robot or patient that it shows, if that can be set for one day."""

    def look_of(self, gym: Gym, entry: Any) -> Look:
        look = self.look(gym, entry) if self.look else Look()
        if self.ticked:
            look = replace(look, ticked=self.ticked(gym, entry))
        if self.field and owners.is_for_today(gym, self.field, entry):
            return replace(look, for_today=True, filled_in=False, remark=f"{FOR_TODAY} {look.remark}".strip())
        return look

    @property
    def is_name(self) -> bool:
        return self.key == "name"

    @property
    def plain_title(self) -> str:
        return self.title.replace("\n", " ")


@dataclass(frozen=True)
class Layout:
    name: str
    rows: Callable[[Gym], Sequence[Named]]
    columns: Callable[[Gym], list[Column]]
    add_row: Callable[[Gym], Gym] | None
    empty: str
    named_rows: bool = False
    """Whether the names appear as row headers rather than in a column."""
    new_row: str = ""
    """The prompt in an empty last row that adds an entry. If the prompt is empty, the sheet has no such row."""

    def with_new_row(self, gym: Gym) -> Gym:
        if self.add_row is None:
            raise InputError("No row can be added here. Nothing was changed.")
        return self.add_row(gym)

    def typed_into(self, gym: Gym, cells: Sequence[Typed]) -> Gym:
        """Return the gym with all of these cells set. Rows are added as needed."""
        columns = self.columns(gym)
        for row, index, typed in cells:
            column, text = columns[index], typed.strip()
            while text and row >= len(self.rows(gym)):
                gym = self.with_new_row(gym)
            if column.put is None or row >= len(self.rows(gym)):
                continue
            entry = self.rows(gym)[row]
            try:
                if text != column.show(gym, entry):
                    gym = column.put(gym, entry, text)
            except InputError as error:
                place = f"{entry.label} (row {row + 1}), {column.plain_title}"
                raise InputError(f"{place}: {error} Nothing was changed.") from None
        return gym
