"""Every edit of the chart, as actions for the mouse, the menus and the keyboard."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import chart_edits
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.plan.dragging import Dragging, Part, shifted
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.widgets.form import Form
from solver import Block

_TRAINING_ONLY = "These are the times of training. Getting in comes before them, and getting out after."
_SHIFTS: tuple[tuple[str, str, Part], ...] = (
    ("Move", "Ctrl", "whole"),
    ("End", "Shift", "end"),
    ("Start", "Ctrl+Shift", "start"),
)


class Editor(QObject):
    said = Signal(str, bool)
    """Sends a message for the therapist, and whether it is a refusal."""

    def __init__(self, document: Document, planner: Planner, gantt: Gantt) -> None:
        super().__init__(gantt)
        self._document, self._planner, self._gantt, self._selection = document, planner, gantt, gantt.selection
        self.menu = QMenu(gantt)
        self._need_a_block: list[QAction] = []
        self._action("&Add a block…", "N", lambda: self._ask_block(None, self._suggested()))
        self._action("S&wap two patients…", "S", self._ask_swap)
        self.menu.addSeparator()
        self._on_block("&Change…", "Return", lambda block: self._ask_block(block, block))
        self._pin = self._on_block("&Pin", "P", lambda block: self._try("Pin or unpin", chart_edits.toggle_pin, block))
        self._on_block("&Delete", "Del", lambda block: self._try("Delete block", chart_edits.delete, block))
        self.menu.addSeparator()
        for verb, keys, part in _SHIFTS:
            for when, arrow, steps in (("earlier", "Left", -1), ("later", "Right", 1)):
                self._on_block(f"{verb} {when}", f"{keys}+{arrow}", partial(self._shift, part, steps))
        self._on_block("To the previous robot", "Ctrl+Up", partial(self._other_robot, -1))
        self._on_block("To the next robot", "Ctrl+Down", partial(self._other_robot, 1))
        dragging = Dragging(gantt)
        dragging.dropped.connect(self._replace)
        dragging.previewed.connect(self.said)
        dragging.double_clicked.connect(self._double_clicked)
        gantt.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        gantt.customContextMenuRequested.connect(self._pop_up)
        self._selection.changed.connect(self.refresh)

    def _action(self, text: str, keys: str, do: Callable[[], object]) -> QAction:
        action = self.menu.addAction(text)
        action.setShortcuts([QKeySequence(each) for each in (keys, *["Backspace"] * (keys == "Del"))])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.setShortcutVisibleInContextMenu(True)
        action.triggered.connect(lambda: do())
        self._gantt.addAction(action)
        return action

    def _on_block(self, text: str, keys: str, do: Callable[[Block], object]) -> QAction:
        self._need_a_block.append(self._action(text, keys, lambda: self._selection.block and do(self._selection.block)))
        return self._need_a_block[-1]

    def refresh(self) -> None:
        table, block = self._gantt.table, self._selection.block
        editable = bool(table and table.editable)
        for action in self.menu.actions():
            action.setEnabled(editable and (block is not None or action not in self._need_a_block))
        self._pin.setText("Un&pin" if block in self._document.gym.pins else "&Pin")
        self._pin.setVisible(not self._document.gym.by_hand)

    def _pop_up(self, point: QPoint) -> None:
        self.menu.popup(self._gantt.mapToGlobal(point))

    def _try(self, text: str, edit: Callable[..., Gym], *arguments: object) -> bool:
        try:
            gym = edit(self._document.gym, *arguments)
        except InputError as error:
            self.said.emit(f"Not changed. {error}", True)
            return False
        self._planner.override(text, gym)
        return True

    def _replace(self, old: Block, new: Block) -> None:
        if new != old and self._try("Change block", chart_edits.place, [old], [new]):
            self._select(new)

    def _select(self, block: Block) -> None:
        if table := self._gantt.table:
            self._selection.select_block(table, block)

    def _shift(self, part: Part, steps: int, block: Block) -> None:
        """A block's end passes over a break in one go."""
        gym = self._document.gym
        moves = (chart_edits.as_placed(gym, shifted(gym, block, part, steps * times)) for times in range(1, gym.steps))
        self._replace(block, next((new for new in moves if new != block), block))

    def _other_robot(self, way: int, block: Block) -> None:
        """Move the block to the nearest robot in the direction `way` that can take it."""
        gym = self._document.gym
        robots = list(gym.robot)[::way]
        here = robots.index(block.robot)
        options = [
            chart_edits.as_placed(gym, replace(block, robot=robot)) for robot in robots[here + 1 :] + robots[:here]
        ]
        if options:
            self._replace(
                block, next((new for new in options if not chart_edits.obstacle(gym, [block], [new])), options[0])
            )

    def _suggested(self, step: int = 0, *, patient: str = "", robot: str = "") -> Block:
        gym = self._document.gym
        steps = min(max(gym.problem.min_block_steps, gym.steps // 4), gym.steps)
        start = min(max(step, gym.problem.now), gym.steps - steps)
        patient = patient or self._selection.patient or gym.patients[0].id
        robot = robot or gym.robots[0].id
        steps = min(max(steps, gym.problem.robot[robot].min_block_steps), gym.steps)
        return chart_edits.as_placed(gym, chart_edits.fitted(gym, Block(patient, robot, start, steps)))

    def _double_clicked(self, point: QPoint) -> None:
        gantt = self._gantt
        step, row = gantt.place_of(point)
        if block := gantt.block_at(point):
            self._ask_block(block, block)
        elif 0 <= row < len(gantt.rows):
            owner = {"robot" if gantt.by_robot else "patient": gantt.rows[row].id}
            self._ask_block(None, self._suggested(int(step), **owner))

    def _ask_block(self, old: Block | None, shown: Block) -> None:
        gym, title = self._document.gym, "Change block" if old else "Add block"
        takes_time = any(each.enter_minutes or each.exit_minutes for each in gym.robots)
        form = Form(self._gantt, title, title, _TRAINING_ONLY if takes_time else "")
        patient = form.choice("Patient", {p.id: p.label for p in gym.patients}, shown.patient)
        places = [(each.id, each.label_for(skill)) for each in gym.problem.robots for skill in each.trains]
        names = {index: gym.place_of(*place) for index, place in enumerate(places)}
        robot = form.choice("Robot", names, next((i for i in names if places[i] == (shown.robot, shown.skill)), 0))
        start = form.choice("From", {step: gym.clock(step) for step in range(gym.steps)}, shown.start)
        end = form.choice("To", {step: gym.clock(step) for step in range(1, gym.steps + 1)}, shown.end)

        def apply() -> None:
            (on, skill), first = places[robot.currentData()], start.currentData()
            new = Block(patient.currentData(), on, first, end.currentData() - first, skill)
            if new.steps < 1:
                raise InputError("A block must end after it starts.")
            self._planner.override(title, chart_edits.place(self._document.gym, [old] if old else [], [new]))
            self._select(new)

        form.run(apply)

    def _ask_swap(self) -> None:
        labels = {patient.id: patient.label for patient in self._document.gym.patients}
        form = Form(self._gantt, "Swap two patients", "Swap", "Each takes all of the other’s blocks.")
        first = form.choice("Patient", labels, self._selection.patient)
        second = form.choice("With", labels, next((p for p in labels if p != first.currentData()), None))

        def apply() -> None:
            plan = self._gantt.table.blocks if self._gantt.table else ()
            self._planner.override(
                "Swap patients", chart_edits.swap(self._document.gym, plan, first.currentData(), second.currentData())
            )

        form.run(apply)
