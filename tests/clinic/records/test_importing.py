"""Tables into a gym and into the records, in the light of what those hold."""

import datetime

import pytest

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.tables.matching.matching import NEW
from rehabgym_gui.clinic.tables.meaning.people import Person
from tests.importing import TODAY, gym66, into_gym, into_records, scores_now

ANA = ("Ana Ruiz", "Arm")


@pytest.fixture
def db(private_home):
    """Gym66's records."""
    with Database(private_home).work(writing=True) as connection:
        gyms.store(connection, gym66(), replace=False)
        yield connection


def on_record(db, name, skill="Arm"):
    scores = patients.assessments(db, patients.called(db, name), skill).values()
    return [(each.minutes, each.score, each.scale_max) for each in scores]


def session(db, name):
    return gyms.gym_of(db, Gym.new(5), [patients.called(db, name)], gyms.robots(db))


def test_a_table_without_a_scale_is_on_the_skills_own(db):
    assert scores_now(into_gym(gym66(), "no-scale-column.csv").result) == {ANA: (24, 66)}
    assert scores_now(into_gym(Gym.new(5), "no-scale-column.csv", db).result) == {ANA: (24, 66)}
    into_records(db, "no-scale-column-scores.csv")
    assert on_record(db, "Ana Ruiz") == [(0, 20, 66), (60, 26, 66), (120, 30, 66)]


@pytest.mark.parametrize(
    ("answer", "zoe"),
    [("66", {"Arm": (24, 66)}), ("convert", {"Arm": (27.8, 66)}), ("separate", {"Arm (ARAT)": (24, 57)})],
)
def test_another_scale_is_asked_about_and_changes_nobody_elses_score(db, answer, zoe):
    for take in (lambda: into_gym(gym66(), "other-scale.csv"), lambda: into_records(db, "other-scale.csv")):
        with pytest.raises(AmbiguityError) as asked:
            take()
        assert list(asked.value.choices) == ["66", "separate", "convert"]
    expected = {("Zoe Pike", skill): score for skill, score in zoe.items()}
    assert scores_now(into_gym(gym66(), "other-scale.csv", scale={"arm": answer}).result) == {ANA: (24, 66), **expected}
    into_records(db, "other-scale.csv", scale={"arm": answer})
    assert (scores_now(session(db, "Ana Ruiz")), scores_now(session(db, "Zoe Pike"))) == ({ANA: (24, 66)}, expected)


def test_a_scale_that_nobody_is_scored_on_may_give_way():
    unscored = setup_edits.set_skill(gym66(), "p1", "Arm", None)
    assert scores_now(into_gym(unscored, "other-scale.csv", scale={"": "57"}).result) == {("Zoe Pike", "Arm"): (24, 57)}
    with pytest.raises(InputError, match="would change others’ scores"):
        into_gym(gym66(), "other-scale.csv", scale={"": "57"})


def test_namesakes_keep_their_ids_and_are_found_by_them_again(db):
    with pytest.raises(AmbiguityError, match="row 7, column “score”: 70 must be at most 66"):
        into_records(db, "same-name-two-ids-scores.csv")
    into_records(db, "same-name-two-ids-scores.csv", scale={"": "convert"})
    assert [on_record(db, number)[0][1] for number in ("101", "202")] == [6.6, 39.6]
    gym = into_gym(gym66(), "same-name-two-ids.csv", db).result
    assert [(p.identifier, p.record) for p in gym.patients[1:]] == [(n, patients.called(db, n)) for n in ("101", "202")]
    assert scores_now(refresh.up_to_date(db, gym))["Kim Lee (101)", "Arm"] == (24, 66)


@pytest.mark.parametrize("rows", ['"Ruiz, Ana",,Arm,30', "Ana Ruíz,,Arm,30", "Ana Ruiz,4,Arm,30\nAna Ruiz,9,Arm,31"])
def test_a_doubtful_match_is_left_to_the_user(rows):
    table = f"patient,id,skill,score\n{rows}"
    first, *others = into_gym(gym66(), table).undecided
    decided = into_gym(gym66(), table, who={first: "p1", **dict.fromkeys(others, NEW)})
    assert (decided.undecided, next(iter(scores_now(decided.result).values()))) == ([], (30, 66))
    assert len(decided.result.patients) == 1 + len(others)


@pytest.mark.parametrize(("answer", "scores"), [("replace", [20, 26]), ("old", [20, 62]), ("both", [20, 62, 26])])
def test_a_corrected_score_is_offered_in_place_of_the_old_one(db, answer, scores):
    assert not into_records(db, "typo-first.csv").result.has_corrections
    assert into_records(db, "typo-corrected.csv", corrections=answer).result.has_corrections
    assert [score for _, score, _ in on_record(db, "Ida Vance")] == scores


def test_visits_take_their_minutes_from_the_training_on_record_or_else_by_the_week(db):
    into_records(db, "patient,skill,c2,c3\nIda Vance,Arm,1,9")
    for day in (1, 10, 11, 20):
        finished_sessions.finish(
            db, session(db, "Ida Vance"), str(day), {("p1", "r1"): 30}, datetime.date(2026, 3, day)
        )
    with pytest.raises(AmbiguityError, match="no training is on record for Otto Reyes"):
        into_records(db, "visits-as-columns.csv")
    into_records(db, "visits-as-columns.csv", minutes_a_week="100")
    assert on_record(db, "Ida Vance") == [(30, 20, 66), (90, 24, 66), (120, 26, 66)]
    assert on_record(db, "Otto Reyes", "Balance") == [(0, 31, 56), (400, 38, 56)]
    assert into_records(db, "visits-as-columns.csv", minutes_a_week="100").outlook.taken == []


def test_a_scales_column_goes_to_the_skill_that_is_scored_on_it(db):
    into_records(db, "scales-as-columns.csv")
    assert (on_record(db, "A17"), on_record(db, "B04", "Hand")) == ([(0, 24, 66), (540, 27, 66)], [(540, 33, 57)])


def test_goals_alone_and_scores_alone_leave_the_other_as_it_is(db):
    goals, scores = "name,Arm goal\nAna Ruiz,40\nBen,30", "name,Arm\nAna Ruiz,28"
    with_goal = into_gym(gym66(), goals)
    assert ([each.row for each in with_goal.outlook.skipped], len(with_goal.result.patients)) == ([3], 1)
    gym = into_gym(with_goal.result, scores).result
    entry, scoring = gym.patients[0].skills["Arm"], Scoring.of(gym, "Arm")
    assert (scoring.now(entry), scoring.after(entry, 20)) == pytest.approx((28, 40))
    assert (entry.measured.score, entry.measured.date) == (28, TODAY)
    assert into_records(db, "patient,skill,goal\nAna Ruiz,Arm,40").matches[Person("Ana Ruiz")].chosen != NEW
    assert scoring.after(session(db, "Ana Ruiz").patients[0].skills["Arm"], 20) == pytest.approx(40)


def test_two_names_for_one_skill_are_not_pooled_unasked(db):
    table = "name,test,minutes,score\nIda,FMA arm,0,18\nIda,FMA-UE total,0,28"
    with pytest.raises(AmbiguityError, match="differ under “test”"):
        into_records(db, table)
    assert [line.score for line in into_records(db, table, keep={"": "FMA-UE total"}).outlook.taken] == [28]
