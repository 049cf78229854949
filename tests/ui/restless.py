"""python -m tests.ui.restless FILE: the real app, editing, saving and finishing sessions until it is killed.

It has no standard streams, as under pythonw. It adds a line to FILE.log for each edit, and for its first plan.
"""

import datetime
import itertools
import sys
import time
from pathlib import Path

from PySide6.QtCore import QTimer

from rehabgym_gui import cli
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.ui.shell import app


class Restless(app.Window):
    def show(self):
        super().show()
        self.turns = itertools.count(1)
        self.timer = QTimer(self, interval=5)
        self.timer.timeout.connect(self.act)
        self.timer.start()

    def act(self):
        if not self.document.path:
            return
        turn, gym = next(self.turns), self.document.gym
        if turn == 1:
            self.plan()
        self.document.edit("Edit", gym.changed(note=f"{time.time()}"))
        if turn % 3 == 0 and "--no-saving" not in sys.argv:
            self.files.save()
        if turn % 4 == 0:
            minutes = {(patient.id, gym.robots[0].id): 10 for patient in gym.patients}
            self.records.write(
                lambda db: finished_sessions.finish(db, gym, self.document.gym.note, minutes, datetime.date.today())
            )
        with Path(f"{sys.argv[1]}.log").open("a") as log:
            log.write("planned\n" if gym.plan else "edited\n")


if __name__ == "__main__":
    sys.stdout = sys.stderr = None
    app.Window = Restless
    cli.main(sys.argv[1:2])
