"""What a therapist writes and reports about one patient in one session."""

from typing import Annotated, Self

from pydantic import Field

from rehabgym_gui.clinic.document.entries import Entry, LongText, RobotSettings, Text

FIELDS = {"tolerance": "Tolerance", "pain": "Pain", "help_given": "Help given", "fall": "Fall", "text": "Notes"}
"""What can be written, with its name in the note."""
_MOST_REPORTS = 500
_Written = Annotated[str, Field(max_length=20_000)]
"""It has room for several times what the form takes, since notes are joined."""


class Note(Entry):
    tolerance: _Written = ""
    pain: _Written = ""
    help_given: _Written = ""
    fall: _Written = ""
    text: _Written = ""
    reports: Annotated[tuple[tuple[Text, LongText], ...], Field(max_length=_MOST_REPORTS, fail_fast=True)] = ()
    """The clock time and the words of each event that was reported in Run."""
    settings: RobotSettings = Field(default_factory=dict)
    """How each robot was set that day, by its id."""

    @property
    def is_written(self) -> bool:
        return any(getattr(self, field) for field in FIELDS)

    def with_report(self, time: str, words: str) -> Self:
        return self.changed(reports=(*self.reports, (time, words))[-_MOST_REPORTS:])

    def joined(self, other: "Note") -> Self:
        """This note with all that `other` adds to it. Joining the same note again adds nothing."""
        texts = {}
        for field in FIELDS:
            own, more = (getattr(each, field).splitlines() for each in (self, other))
            texts[field] = "\n".join([*own, *(line for line in more if line not in own)])
        reports = tuple(dict.fromkeys((*self.reports, *other.reports)))[-_MOST_REPORTS:]
        return self.changed(**texts, reports=reports, settings=self.settings | other.settings)
