"""Limits, scores and minutes through the gate, a merge, a restore, an undo and an erasure."""

import datetime
import sqlite3
from contextlib import closing

import pytest

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import NOBODY_YET, NOT_FOUND
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import erasure, finished_sessions, merging, stored_sessions
from rehabgym_gui.clinic.records.store import patients, prescriptions, recorded_limits, skill_writes, undoing
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.store.restoring import Contents, LimitsToKeep
from rehabgym_gui.clinic.records.sync import file_news, refresh
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from tests.clinic.records.test_one_record import DAY, next_session, twins

CAP = Key("max_minutes")
LATER = DAY + datetime.timedelta(7)


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        gyms.store(connection, twins("Ida Vos", "Ida Voss"))
        yield connection


@pytest.fixture
def vos(db):
    return patients.called(db, "Ida Vos")


@pytest.fixture
def voss(db):
    return patients.called(db, "Ida Voss")


def copy_of(db):
    copy = sqlite3.connect(":memory:")
    copy.deserialize(db.serialize())
    return closing(copy)


def scores(db, record):
    return sorted(each.score for each in patients.assessments(db, record, "Arm").values())


def type_score(db, before, points, day):
    after = setup_edits.set_score_now(before, "p1", "Arm", points, day)
    skill_writes.store_edit(db, before, after, after.patients[0])
    return after


def test_a_restore_names_the_limits_that_stay_for_a_merged_record(db, vos, voss):
    merging.merge(db, voss, vos)
    with copy_of(db) as backup:
        recorded_limits.tighten(db, voss, {CAP: 20})
        assert LimitsToKeep.of(db).carry_into(backup) == {voss: {CAP: 20}}


def test_a_restore_says_whose_prescription_or_discharge_it_takes_back(db, vos, voss):
    backup = Contents.of(db)
    assert Contents.of(db).changes_to(backup) == []
    prescriptions.prescribe(db, vos, "Arm", trains=False)
    db.execute("UPDATE patients SET archived = 1 WHERE id = ?", (voss,))
    assert Contents.of(db).changes_to(backup) == [
        "These patients were discharged since, and would be in therapy again: Ida Voss.",
        "The prescription would be the earlier one for: Ida Vos.",
    ]


def test_a_restore_notices_a_score_that_equals_another_of_that_day(db, vos):
    backup = Contents.of(db)
    patients.assess(db, Assessment(vos, "Balance", 0, 24, 56, DAY))
    assert Contents.of(db).changes_to(backup) == ["Newer scores would go for: Ida Vos."]


def test_the_name_and_id_of_a_merged_record_still_lead_to_its_limits(db, vos, voss):
    patients.describe(db, vos, "Ida Vos", "17", "")
    patients.describe(db, voss, "Ida Voss", "18", "")
    recorded_limits.tighten(db, vos, {CAP: 20})
    merging.merge(db, voss, vos)
    ida = refresh.up_to_date(db, twins("Ida Vos", identifier="17")).patients[0]
    assert (ida.max_minutes, ida.is_linked) == (20, False)


def test_a_file_of_both_merged_records_has_no_other_minutes(db, vos, voss):
    gym = stored_sessions.finish(db, next_session(db).changed(date=DAY), {("p1", "r1"): 20, ("p2", "r1"): 15})
    merging.merge(db, voss, vos)
    assert [each.minutes for each in finished_sessions.training(db, voss)] == [35]
    assert not file_news.has_other_minutes(db, gym)
    other = gym.changed(done=finished_sessions.as_done(gym, {("p1", "r1"): 20, ("p2", "r1"): 16}, DAY))
    assert file_news.has_other_minutes(db, other)


def test_a_file_does_not_bring_back_a_correction_that_was_undone(db, vos):
    typed = type_score(db, next_session(db), 31, LATER)
    with undoing.watching(db) as trail:
        mistyped = type_score(db, typed, 13, LATER)
    undoing.undo(db, trail)
    file_news.record_scores(db, mistyped)
    assert scores(db, vos) == [24, 31]


def test_a_file_does_not_give_away_a_score_after_a_merge_was_undone(db, vos, voss):
    patients.assess(db, Assessment(vos, "Arm", 0, 40, 66, LATER))
    with undoing.watching(db) as trail:
        merging.merge(db, voss, vos)
    saved = next_session(db)
    undoing.undo(db, trail)
    file_news.record_scores(db, saved)
    assert (scores(db, vos), scores(db, voss)) == ([24, 40], [24])


@pytest.mark.parametrize("prefix", ["", NOBODY_YET, NOT_FOUND])
def test_an_erased_patient_leaves_a_session_that_was_stored_before_their_record(db, vos, prefix):
    gym = setup_edits.change_patient(next_session(db).changed(date=DAY), "p1", record=prefix + vos)
    stored_sessions.save(db, gym)
    erasure.delete_for_good(db, [vos])
    assert [each.name for each in stored_sessions.load(db, gym.session).patients] == ["Ida Voss"]


def test_a_damaged_session_stops_neither_a_merge_nor_an_erasure(db, vos, voss):
    stored_sessions.save(db, next_session(db).changed(date=DAY))
    db.execute("UPDATE agenda SET gym = substr(gym, 1, length(gym) - 9)")
    merging.merge(db, voss, vos)
    erasure.delete_for_good(db, erasure.ids_of(db, voss))
    assert patients.search(db) == {}
    assert db.execute("SELECT count(*) FROM agenda").fetchone() == (0,)


def test_respelling_a_skill_in_a_file_leaves_it_prescribed(db, vos):
    after = next_session(db)
    for spelling in ("arm", "ARM", "aRm", "arM", "ARm", "aRM"):
        skill_writes.store_edit(db, setup_edits.rename_skill(after, "Arm", spelling), after, after.patients[0])
        assert prescriptions.of(db, vos) == {"Arm": True}


@pytest.mark.parametrize(
    ("key", "loose", "strict"),
    [
        (CAP, 30, 20),
        (Key("max_blocks"), 2, 1),
        (Key("max_block_minutes"), 15, 10),
        (Key("tires_after_minutes"), 20, 9),
        (Key("helpers"), 1, 2),
        (Key("extra_minutes"), 1, 5),
        (Key(limits.BREAK), 2, 5),
        (Key(limits.SKILL_MAX, "Arm"), 10, 5),
        (Key(limits.SKILL_ATTENDANTS, "Arm"), 1, 2),
    ],
)
@pytest.mark.parametrize("is_record_stricter", [True, False])
def test_the_stricter_value_of_each_limit_holds(db, vos, key, loose, strict, is_record_stricter):
    on_record, in_file = (strict, loose) if is_record_stricter else (loose, strict)
    gym, with_blocks = next_session(db), {Key("max_block_minutes"): 15}
    gym = setup_edits.replace_patient(gym, limits.applied(gym.patients[0], with_blocks | {key: in_file}))
    recorded_limits.tighten(db, vos, with_blocks | {key: on_record})
    assert limits.of(refresh.up_to_date(db, gym).patients[0])[key] == strict


def test_a_lifting_leaves_a_limit_for_today_and_one_in_a_gym_that_was_never_linked(db, vos):
    for_today = setup_edits.change_patient(next_session(db), "p1", max_minutes=20, today_only=(CAP,))
    for cap in (20, None):
        recorded_limits.set_from_gym(db, vos, for_today, CAP, cap)
    for gym in (for_today, twins("Ida Vos", max_minutes=20)):
        assert refresh.up_to_date(db, gym).patients[0].max_minutes == 20


def test_a_skill_that_is_no_longer_prescribed_is_not_brought_back_by_a_file(db, vos):
    saved = setup_edits.set_score_now(next_session(db), "p1", "Arm", 30, LATER)
    prescriptions.prescribe(db, vos, "Arm", trains=False)
    file_news.record_scores(db, saved)
    assert (scores(db, vos), refresh.up_to_date(db, saved).patients[0].skills) == ([24, 30], {})


def test_a_score_of_another_day_corrects_nothing(db, vos):
    type_score(db, next_session(db), 31, LATER)
    assert scores(db, vos) == [24, 31]


def test_a_merge_keeps_the_scores_and_limits_of_both(db, vos, voss):
    patients.assess(db, Assessment(vos, "Arm", 0, 40, 66, LATER))
    recorded_limits.tighten(db, vos, {CAP: 20, Key("helpers"): 1})
    recorded_limits.tighten(db, voss, {CAP: 30, Key("helpers"): 2})
    merging.merge(db, voss, vos)
    assert (scores(db, voss), recorded_limits.of(db, voss)) == ([24, 40], {CAP: 20, Key("helpers"): 2})


def test_a_restore_from_before_a_merge_leaves_both_records_the_limits(db, vos, voss):
    with copy_of(db) as backup:
        merging.merge(db, voss, vos)
        recorded_limits.tighten(db, voss, {CAP: 20})
        LimitsToKeep.of(db).carry_into(backup)
        assert recorded_limits.of_everyone(backup) == {vos: {CAP: 20}, voss: {CAP: 20}}


def test_an_id_with_another_name_is_asked_about_and_a_namesake_with_another_id_is_new(db, vos):
    patients.describe(db, vos, "Ida Vos", "17", "")
    assert patients.identify(db, twins("Tom Berg", identifier="17").patients[0]) == (None, [vos])
    assert patients.identify(db, twins("Ida Vos", identifier="18").patients[0]) == (None, [])


@pytest.mark.parametrize(("on_record", "typed"), [("Søren Berg", "Berg, Soren"), ("Lukasz Nowak", "Łukasz Nowak")])
def test_a_name_without_its_special_letters_keeps_the_limits(db, on_record, typed):
    gyms.store(db, twins(on_record, max_minutes=20))
    patient = refresh.up_to_date(db, twins(typed)).patients[0]
    assert (patient.max_minutes, patient.is_linked) == (20, False)
