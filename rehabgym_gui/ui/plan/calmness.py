"""Asks how much gain a re-plan must add before it may move a block."""

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.document.gym_input import CALM_PERCENT
from rehabgym_gui.clinic.reports import amounts
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.form import Form


def ask_calmness(parent: QWidget, document: Document) -> None:
    gym = document.gym
    text = (
        "After a decision, a block stays where it is unless moving it adds more than this much of what a patient"
        f" typically gains in a session of this gym. New gyms have {CALM_PERCENT}%."
    )
    if gym.calm_percent is None:
        text += f" This gym has a fixed amount, {amounts.of_scale(gym.calm)}, until you type another figure."
    shown = typed_values.shown(float(f"{100 * gym.calm / gym.typical_gain:.3g}"))
    form = Form(parent, "How calm re-plans are", "OK", text)
    field = form.line("Percent for each block moved", shown)

    def apply() -> None:
        if field.text() != shown:
            percent = typed_values.number(field.text().strip().removesuffix("%"))
            document.edit("Change calmness", document.gym.with_calm_percent(percent))

    form.run(apply)
