"""The folder of automatic backups."""

import datetime
import re
from functools import partial
from pathlib import Path

from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import patiently, write_bytes

_KEPT_DAYS = 7
_DAILY = re.compile(r"day-(?P<date>\d{4}-\d\d-\d\d)(?:-n(?P<number>\d+))?\.sqlite3")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {cause(error)}.") from None


def date_of(backup: Path) -> str:
    found = _DAILY.fullmatch(backup.name)
    return found["date"] if found else ""


def _number(backup: Path) -> int:
    found = _DAILY.fullmatch(backup.name)
    return int(found["number"] or 0) if found else 0


class Backups:
    """Daily backups are numbered in the order of writing, since the computer's clock may have been wrong."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def all(self) -> list[Path]:
        return sorted(self._folder.glob("*.sqlite3"))

    def _daily(self) -> list[Path]:
        """The one written last comes last."""
        return sorted(filter(date_of, self.all()), key=lambda path: (_number(path), path.name))

    def last(self) -> Path | None:
        return next(reversed(self._daily()), None)

    def keep(self, content: bytes, name: str) -> None:
        make_folder(self._folder)
        write_bytes(self._folder / f"{name}.sqlite3", content, private=True)

    def keep_daily(self, content: bytes) -> None:
        """Keep one backup for each of the last days of use."""
        today, last = str(datetime.date.today()), self.last()
        number = _number(last) if last else 0
        is_renewed = last is not None and number > 0 and date_of(last) == today
        self.keep(content, f"day-{today}-n{number if is_renewed else number + 1}")
        for path in self._daily()[:-_KEPT_DAYS]:
            patiently(partial(path.unlink, missing_ok=True))
