"""Discharging and readmitting, with the coming sessions that follow from it."""

import datetime
from sqlite3 import Connection

from rehabgym_gui.clinic.records.sessions import discharge, groups
from rehabgym_gui.clinic.records.sync import refresh


def discharge_patient(db: Connection, patient: str, date: datetime.date, today: datetime.date) -> None:
    discharge.discharge(db, patient, date)
    refresh.save_prepared(db, today, patient=patient)


def readmit_patient(db: Connection, patient: str, today: datetime.date) -> None:
    discharge.readmit(db, patient)
    for group in groups.listed(db):
        if patient in group.patients:
            refresh.save_prepared(db, today, group=group.name)
