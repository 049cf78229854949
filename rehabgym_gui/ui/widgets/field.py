"""A text field whose error sits beside it."""

from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets.text import restyle, say, tip


class Field(QLineEdit):
    """Hands what was typed to `commit`. If that refuses it, the text stays, and `errors` says why."""

    def __init__(
        self,
        name: str,
        commit: Callable[[str], object],
        errors: QLabel,
        *,
        chars: int = 6,
        hint: str = "",
        empty: str = "",
    ) -> None:
        super().__init__()
        self._commit, self._errors, self._shown = commit, errors, ""
        self.setAccessibleName(name)
        self.setToolTip(tip(hint))
        self.setPlaceholderText(empty)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * chars) + 20)
        self.editingFinished.connect(self._finished)

    def show_value(self, text: str, *, force: bool = False) -> None:
        """Follow the document, without undoing what is being typed unless the value has changed."""
        if force or text != self._shown:
            self._shown = text
            self.setText(text)
            self.setCursorPosition(0)
            self._mark("")

    def _finished(self) -> None:
        try:
            if self.text() != self._shown:
                self._commit(self.text())
        except InputError as error:
            self._mark(f"{self.accessibleName()}: {error}")
        else:
            self.show_value(self._shown, force=True)

    def _mark(self, error: str) -> None:
        if error or self.property("invalid"):
            say(self._errors, error)
        restyle(self, "invalid", bool(error))


def commit_typing() -> None:
    """A shortcut does not move the focus, so what is being typed would miss the save or the plan."""
    if isinstance(editor := QApplication.focusWidget(), QLineEdit):
        editor.clearFocus()
        if editor.isVisible():
            editor.setFocus()
