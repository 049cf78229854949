"""What the app remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from rehabgym_gui.clinic.home import private_folder

_MOST_RECENT = 6


def settings() -> QSettings:
    try:
        return QSettings(str(private_folder() / "settings.ini"), QSettings.Format.IniFormat)
    except OSError:
        return QSettings("", QSettings.Format.IniFormat)  # the app works without them


def recent_files() -> list[Path]:
    names = settings().value("recent") or []
    return [Path(str(name)) for name in (names if isinstance(names, list) else [names])]


def remember_file(path: Path) -> None:
    recent = dict.fromkeys([path.absolute(), *recent_files()])
    settings().setValue("recent", [str(each) for each in recent][:_MOST_RECENT])


def last_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())
