"""The form in which a therapist writes one patient's note."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.note import FIELDS, Note
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import scrolling
from rehabgym_gui.ui.widgets.text import label

_SUGGESTIONS = {
    "tolerance": ("Good", "Fair", "Poor"),
    "help_given": ("None", "Supervision", "Minimal", "Moderate", "Maximal"),
}
_HINTS = {"pain": "0 to 10, and where", "fall": "What happened, if there was one"}
_SETTINGS_HINT = "Harness size, weight support, difficulty"
_MOST_UNSCROLLED, _TALLEST = 8, 620
_LONGEST_SETTINGS, _LONGEST_TEXT = 200, 4000


def text_area(text: str = "") -> QPlainTextEdit:
    area = QPlainTextEdit(text)
    area.setTabChangesFocus(True)
    return area


def settings_lines(form: Form, robots: Mapping[str, str], settings: Mapping[str, str]) -> Callable[[], dict[str, str]]:
    """Add a line for each robot, given their names. The function that is returned reads those that were changed."""
    lines = {key: QLineEdit(settings.get(key, "")) for key in robots}
    rows = form.rows if len(lines) <= _MOST_UNSCROLLED else QFormLayout()
    if rows is not form.rows:
        form.body.addWidget(scrolling(rows))
    for key, line in lines.items():
        rows.addRow(label(robots[key]), line)
        line.setAccessibleName(robots[key])
        line.setMaxLength(_LONGEST_SETTINGS)
        line.setPlaceholderText(_SETTINGS_HINT)
    return lambda: {key: text for key, line in lines.items() if (text := line.text().strip()) != settings.get(key, "")}


class NoteForm(Form):
    def __init__(self, parent: QWidget, name: str, note: Note, robots: Mapping[str, str], usual: Mapping[str, str]):
        """`robots` names those to show settings for. `usual` has the settings that hold unless the note has others."""
        super().__init__(parent, f"Note: {name}", "Save", "\n".join("  ".join(each) for each in note.reports[-5:]))
        self._note = note
        self._lines = {field: self._short_field(field) for field in FIELDS if field != "text"}
        self.add(FIELDS["text"], area := text_area(note.text))
        self._text = area
        if robots:
            self.rows.addRow(label("Robot settings", "heading"))
        self._settings = settings_lines(self, robots, {**usual, **note.settings})
        self.resize(560, min(_TALLEST, self.sizeHint().height()))
        self.guard(self._entered_texts)

    def _short_field(self, field: str) -> QLineEdit:
        text = getattr(self._note, field)
        if field not in _SUGGESTIONS:
            line = self.line(FIELDS[field], text)
            line.setPlaceholderText(_HINTS[field])
            return line
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.addItems(["", *_SUGGESTIONS[field]])
        box.setLineEdit(line := QLineEdit())
        box.setCompleter(None)  # type: ignore[arg-type]  # it would turn "No" into "None"
        line.setText(text)
        line.setAccessibleName(FIELDS[field])
        self.add(FIELDS[field], box)
        return line

    def _entered_texts(self) -> tuple[dict[str, str], dict[str, str]]:
        texts = {field: line.text().strip() for field, line in self._lines.items()}
        return texts | {"text": self._text.toPlainText().strip()}, self._settings()

    def ask(self, save: Callable[[Note], object]) -> bool:
        def apply() -> None:
            texts, settings = self._entered_texts()
            for field, text in texts.items():
                if len(text) > _LONGEST_TEXT:
                    raise InputError(f"{FIELDS[field]}: has {len(text)} characters, and takes {_LONGEST_TEXT} at most.")
            save(self._note.changed(**texts, settings=self._note.settings | settings))

        return self.run(apply)


def form_for(parent: QWidget, gym: Gym, patient: str, note: Note) -> NoteForm:
    """With settings for the robots that the patient may use today."""
    entry = gym.patient[patient]
    usable = (
        each for each in gym.robots if each.id not in entry.avoid and set(each.trained_skills) & set(entry.skills)
    )
    return NoteForm(parent, entry.label, note, {each.id: each.label for each in usable}, entry.robot_settings)
