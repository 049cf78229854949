"""The bar that shows each skill's scale above the scores, since a score means nothing without its scale."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from rehabgym_gui.clinic.document import goals, scores
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.layout import clear, column, panel, row
from rehabgym_gui.ui.widgets.text import Line, label, say

_ACROSS = 4
_MOST_SHOWN = 8
"""A gym with more skills than this shows their scales only in the curve editor."""


class ScaleBox(QComboBox):
    """Shows and chooses the scale of one skill."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._skill = document, ""
        self.setAccessibleName(name)
        self.setPlaceholderText("Choose a scale…")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumWidth(100)  # or four side by side would widen the window
        for scale in scores.SCALES:
            self.addItem(f"Robot’s task score {scale.label}" if scale == scores.TASK_SCORE else scale.label)
        self.addItem("Own scale")
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.activated.connect(self._choose)

    def show_skill(self, skill: str) -> None:
        self._skill, scale = skill, self._document.gym.scales.get(skill)
        if scale is None:
            self.setCurrentIndex(-1)
        else:
            self.setCurrentIndex(scores.SCALES.index(scale) if scale in scores.SCALES else len(scores.SCALES))

    def _choose(self, index: int) -> None:
        gym = self._document.gym
        old = gym.scale(self._skill)
        own = Scale(name="Own", max=old.max, clinical=True) if old in scores.SCALES else old
        scale = (*scores.SCALES, own)[index]
        if setup_edits.scores_fit(gym, self._skill, scale) or self._may_convert(scale):
            self._document.edit("Change scale", setup_edits.set_scale(gym, self._skill, scale))
        self.show_skill(self._skill)

    def _may_convert(self, scale: Scale) -> bool:
        old_top = self._document.gym.scale(self._skill).max
        text = (
            f"A score or goal in {self._skill} is above {scale.max:g}, the top of that scale. Convert them all in"
            f" proportion, so that {old_top / 2:g} of {old_top:g} becomes {scale.max / 2:g} of {scale.max:g}?"
        )
        return dialogs.confirm(self, text, "Convert")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys open the list. Otherwise they would apply every scale on the way to the intended one."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.showPopup()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past must not change what the scores mean."""
        event.ignore()


class ScaleBar(QWidget):
    def __init__(self, document: Document, chosen: Callable[[str], object], below: QWidget) -> None:
        """`chosen` is called with the skill whose scale the user has just picked. Tab leads on to `below`."""
        super().__init__()
        self._document, self._chosen, self._below = document, chosen, below
        self._boxes: dict[str, ScaleBox] = {}
        self._grid = QGridLayout()
        self._missing = label(wrap=True)
        self._warning = panel(row(self._missing, margin=6), "notice")
        self.setLayout(column(self._grid, self._warning, spacing=6))
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        gym = self._document.gym
        skills = gym.skills if len(gym.skills) <= _MOST_SHOWN else []
        if skills != list(self._boxes):
            self._rebuild(skills)
        for skill, box in self._boxes.items():
            box.show_skill(skill)
        missing = goals.without_scale(gym)
        self._warning.setVisible(bool(missing))
        names = ", ".join(missing[:_ACROSS]) + (" and more" if len(missing) > _ACROSS else "")
        text = f"Choose a scale for {names}. Until then, scores count as out of 100, at a borrowed clinical pace."
        say(self._missing, text if missing else "")

    def _rebuild(self, skills: list[str]) -> None:
        clear(self._grid)
        self._boxes = {skill: ScaleBox(self._document, f"Scale of {skill}") for skill in skills}
        for index, (skill, box) in enumerate(self._boxes.items()):
            box.activated.connect(partial(self._tell, skill))
            self._grid.addLayout(column(Line(f"{skill} is scored on"), box, spacing=1), *divmod(index, _ACROSS))
        for index in range(_ACROSS):
            self._grid.setColumnStretch(index, 1)
        self.join_tab_order()

    def join_tab_order(self) -> None:
        """Put the boxes just before `below` in the tab order.

        Boxes that are created later would otherwise come last. Qt can only put a widget after another, so `below` is
        moved again at the end.
        """
        if self._below.window() is self.window():
            for first, second in pairwise([self._below, *self._boxes.values(), self._below] if self._boxes else []):
                QWidget.setTabOrder(first, second)

    def _tell(self, skill: str, _index: int) -> None:
        self._chosen(skill)
