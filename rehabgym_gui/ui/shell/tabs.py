"""The screens of the workspace, in the order of their tabs."""

from enum import IntEnum


class Tab(IntEnum):
    SETUP = 0
    PLAN = 1
    RUN = 2
    PATIENTS = 3
    SESSIONS = 4
    WEEK = 5
    TODAY = 6

    @property
    def is_about_records(self) -> bool:
        return self >= Tab.PATIENTS
