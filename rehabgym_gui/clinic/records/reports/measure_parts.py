"""The parts of notes and reports that give the measures which plans do not use."""

import datetime
from collections.abc import Callable
from sqlite3 import Connection

from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.records.store import measurements
from rehabgym_gui.clinic.records.store.measurements import Measurement
from rehabgym_gui.clinic.reports.papers import Heading, Part, ScoreChart, Table

_HEADING = Heading("Other measures")
_InPeriod = Callable[[datetime.date | None], bool]


def _in_period(db: Connection, patient: str, holds: _InPeriod) -> dict[Measure, list[Measurement]]:
    on_record = measurements.of(db, patient).items()
    return {measure: own for measure, values in on_record if (own := [v for v in values.values() if holds(v.date)])}


def for_note(db: Connection, patient: str, holds: _InPeriod) -> list[Part]:
    """Every value in the period, the earliest first."""
    values = [(each, measure) for measure, own in _in_period(db, patient, holds).items() for each in own]
    values.sort(key=lambda pair: pair[0].date or datetime.date.min)
    rows = [(each.when, measure.name, measure.shown(each.value)) for each, measure in values]
    return [_HEADING, Table(("Measured on", "Measure", "Value"), rows)] if rows else []


def for_report(db: Connection, patient: str, holds: _InPeriod) -> list[Part]:
    """Each measure's first and last value in the period, and a chart where it has several."""
    rows, charts = [], []
    for measure, own in _in_period(db, patient, holds).items():
        first, last = (
            f"{measure.shown(each.value)} {'on ' * bool(each.date)}{each.when}" for each in (own[0], own[-1])
        )
        if len(own) == 1:
            rows.append((measure.name, first, "Measured once", ""))
            continue
        rows.append((measure.name, first, last, measure.change(own[0].value, own[-1].value)))
        points = [(each.date, float(place), each.value) for place, each in enumerate(own)]
        texts = [(each.when, measure.shown(each.value)) for each in own]
        name = measure.label + ", lower is better" * (measure.better == "lower")
        charts.append(ScoreChart(name, measure.axis_top(each.value for each in own), points, texts))
    return [_HEADING, Table(("Measure", "First", "Last", "Change"), rows), *charts] if rows else []
