"""Starts the app."""

import sys
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.shell.crash_handler import Mishaps
from rehabgym_gui.ui.shell.window import Window
from rehabgym_gui.ui.widgets import theme


def run(path: Path | None) -> int:
    app = QApplication(sys.argv[:1])
    app.setApplicationName("RehabGym")
    icon = QPixmap()
    icon.loadFromData(resources.files("resources").joinpath("icon.svg").read_bytes())
    app.setWindowIcon(QIcon(icon))
    theme.follow_system(app)
    supervisor = Supervisor()
    window = Window(supervisor)
    window.show()
    QTimer.singleShot(0, supervisor.start)
    sys.excepthook = Mishaps(window, window.recovery).report

    def begin() -> None:
        window.greet()
        if not window.recovery.offer() and path:
            window.table_commands.open_any(path)

    QTimer.singleShot(0, lambda: window.lock.when_open(begin))
    try:
        return app.exec()
    finally:
        supervisor.shut_down()
