"""Measures that plans do not use are recorded, and never become curves."""

import datetime

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import measures
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import curves, measurements, patients
from rehabgym_gui.clinic.records.store.database import Database
from tests.importing import gym66, into_gym, into_records


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        yield connection


def recorded(db, name):
    found = measurements.of(db, patients.called(db, name)).items()
    return {measure: [measure.shown(each.value) for each in values.values()] for measure, values in found}


def test_a_time_that_falls_is_better_and_is_no_curve(db):
    into_records(db, "lower-is-better.csv")
    ((measure, values),) = recorded(db, "Ida Voss").items()
    assert (values, measure.change(38, 18), measure.change(14, 26)) == (
        ["38 s", "27 s", "18 s"],
        "-20 s, better",
        "+12 s, worse",
    )
    assert curves.Curves(db).of(patients.called(db, "Ida Voss")) == {}
    assert into_records(db, "lower-is-better.csv").outlook.taken == []
    with pytest.raises(InputError, match="only measures"):
        into_gym(gym66(), "lower-is-better.csv")


@pytest.mark.parametrize(("answer", "values"), [("skip", ["412", "468"]), ("include", ["412", "468", "455"])])
def test_a_robots_log_gives_its_targets_and_no_training(db, answer, values):
    proposal = into_records(db, "robot-log.csv", doubtful={"minutes": answer})
    patient = patients.called(db, "4017")
    assert recorded(db, "4017") == {Measure("Targets", "", "higher"): values}
    assert next(iter(measurements.in_use(db))).top is None
    assert not finished_sessions.training(db, patient) and not curves.Curves(db).of(patient)
    assert "not added to the training" in " ".join(proposal.reading.notes.remarks)


@pytest.mark.parametrize(
    ("table", "measure", "value"),
    [
        ("name,Berg,tug_sec\nA,30,21.5", Measure("Timed Up and Go", "s", "lower"), "21.5 s"),
        ("name,skill,score,scale max\nA,TUG,38 s,60", Measure("Timed Up and Go", "s", "lower"), "38 s"),
        ("name,skill,scale,score\nA,Gait,TUG,38", Measure("Timed Up and Go", "s", "lower"), "38 s"),
        ("name,GaitSpeed\nA,0.45", Measure("Walking speed", "m/s", "higher"), "0.45 m/s"),
        ("name,10MWT (s)\nA,14", Measure("10-metre walk", "s", "lower"), "14 s"),
        ("name,test,unit,score\nA,10 m walk test,m/s,0.7", Measure("10-metre walk", "m/s", "higher"), "0.7 m/s"),
        ("name,6MWT\nA,240", Measure("Six-minute walk", "m", "higher"), "240 m"),
        ("name,Ashworth elbow\nA,1+", Measure("Ashworth elbow", "", "lower", 4), "1+ of 4"),
        ("name,Pain (0-10)\nA,3/10", Measure("Pain", "", "lower", 10), "3 of 10"),
        ("name,Berg,QuickDASH\nA,30,41", Measure("QuickDASH", "", "lower"), "41"),
        ("name,skill,score,scale max\nA,MDS-UPDRS III,35,132", Measure("MDS-UPDRS III", "", "lower", 132), "35 of 132"),
        ("name,Berg,Borg (6-20)\nA,30,13", Measure("Borg", "", "lower", 20), "13 of 20"),
        ("name,skill,time (s)\nA,Stairs,41", Measure("Stairs", "s"), "41 s"),
        ("name,skill,score\nA,Reaction time,41", Measure("Reaction time"), "41"),
    ],
)
def test_a_measure_is_known_by_its_name_or_its_unit(db, table, measure, value):
    into_records(db, table)
    assert recorded(db, "A") == {measure: [value]}
    assert set(curves.Curves(db).of(patients.called(db, "A"))) <= {"Balance"}


@pytest.mark.parametrize("name", ["EQ-VAS", "EQ-5D VAS", "FSS-ICU", "FES cycling (m)", "Tardieu R2 (deg)"])
def test_a_name_that_only_resembles_a_scale_of_symptoms_is_not_called_lower_is_better(name):
    assert (measures.named(name) or Measure(name)).better != "lower"


@pytest.mark.parametrize(("skill", "top"), [("Box and Block", 150), ("MAS", 48)])
def test_a_top_score_can_make_it_a_skill(db, skill, top):
    into_records(db, f"name,skill,score,scale max\nA,{skill},20,{top}")
    assert (recorded(db, "A"), list(curves.Curves(db).of(patients.called(db, "A")))) == ({}, [skill])


def test_a_measure_that_the_user_has_named_is_known_the_next_time_and_can_be_corrected(db):
    into_records(db, "name,skill,date,score\nA,Sway,2026-03-02,140", scale={"sway": "lower-is-better"})
    proposal = into_records(db, "name,skill,date,score\nA,sway,2026-03-02,14\nA,sway,2026-03-09,12")
    assert [each.old for each in proposal.outlook.replaced] == ["140"]
    assert recorded(db, "A") == {Measure("Sway", "", "lower"): ["14", "12"]}
    (values,) = measurements.of(db, patients.called(db, "A")).values()
    assert [each.date for each in values.values()] == [datetime.date(2026, 3, 2), datetime.date(2026, 3, 9)]


def test_a_slip_in_a_measures_column_is_named_and_a_column_of_words_is_left_out(db):
    with pytest.raises(InputError, match="row 2, column “TUG”: “about 38” is not a number"):
        into_records(db, "name,Berg,TUG\nA,30,about 38\nB,31,21")
    assert into_records(db, "name,Berg,Pain\nA,30,shoulder").reading.measured == []


def test_a_value_gets_no_date_that_its_table_does_not_give(db):
    with pytest.raises(InputError, match="row 3, column “TUG”: needs a date"):
        into_records(db, "name,date,TUG\nA,2026-03-02,38\nA,,21")
