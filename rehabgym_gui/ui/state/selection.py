"""What is selected. It is shared, so that a switch, its bars and its patient's curve light up together."""

from PySide6.QtCore import QObject, Signal

from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.model.switches import Switch


class Selection(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.patient: str | None = None
        self.block: Block | None = None
        self.switch: Switch | None = None

    def select(self, patient: str | None = None, block: Block | None = None, switch: Switch | None = None) -> None:
        if (patient, block, switch) != (self.patient, self.block, self.switch):
            self.patient, self.block, self.switch = patient, block, switch
            self.changed.emit()

    def select_block(self, table: Timetable, block: Block) -> None:
        """With the move into the block, or else the one out of it."""
        into = (move for move in table.moves if (move.arriving, move.start) == (block.patient, block.start))
        out_of = (move for move in table.moves if (move.patient, move.leave) == (block.patient, block.end))
        self.select(block.patient, block, next(into, None) or next(out_of, None))

    def lights(self, block: Block) -> bool:
        if self.block or not self.switch:
            return block == self.block
        leaves = (block.patient, block.end) == (self.switch.patient, self.switch.leave)
        return leaves or (block.patient, block.start) == (self.switch.arriving, self.switch.start)

    def follow(self, table: Timetable | None) -> None:
        """Carry the selection over to a new plan: to the same patient's block on the same robot, if there is one."""
        if table is None or self.patient not in table.of_patient:
            self.select()
        elif self.block and (same := [b for b in table.of_patient[self.block.patient] if b.robot == self.block.robot]):
            self.select_block(table, self.block if self.block in same else same[-1])
        else:
            self.select(self.patient, None, self.switch if self.switch in table.moves else None)
