"""Sheets as clinics keep them, pasted into Setup. All names are made up."""

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.setup.columns import PATIENTS, ROBOTS
from rehabgym_gui.ui.setup.score_grid import SCORES
from rehabgym_gui.ui.setup.sheet.pasting import Pasting
from rehabgym_gui.ui.widgets.copied_cells import Copied


def pasted(gym, layout, text):
    """A bar stands for a tab, and a semicolon for a line's end."""
    (reading,) = Pasting(gym, layout, ()).interpretations(Copied([line.split("|") for line in text.split(";")]), (0, 0))
    return reading


@pytest.fixture(scope="module")
def gym():
    robots = pasted(Gym.new(5), ROBOTS, "Armeo|Arm;Amadeo|Hand;Lokomat|Gait").gym
    return pasted(robots, PATIENTS, "Ana Ruiz;Ben Okafor").gym


def scores_of(gym):
    return {p.label: {skill: entry.measured.score for skill, entry in p.skills.items()} for p in gym.patients}


@pytest.mark.parametrize(
    "text",
    [
        "24|12|20;31||18",
        "Ana Ruiz|24/66|12/57|20/34;Ben Okafor|31 of 66||18",
        "Ben Okafor|31|n/a|18;Ana Ruiz|24|12|20",
        "Ana Ruiz|24|30|12||20|;Ben Okafor|31||||18|22",
        "Arm|Hand|Gait;24|12|20;31|-|18",
        "Scores, week 3|||;NAME|gait|ARM (0-66)|Hand now;OKAFOR, Ben|18|31/66|;|||;ana ruiz|20,0|24|12",
        "|FMA-UE|ARAT|FMA-LE;Ben Okafor|31||18;Ana Ruiz|24|12|20",
        "Surname|First name|Arm|Goal|Hand|Walking;Ruiz|Ana|24|30|12|20;Okafor|Ben|31|||18",
        'Name,Arm,Hand,Gait;"Ruiz, Ana",24,12,20;Ben Okafor,31,,18',
        "Name|Arm|Hand|Gait;Ana Ruiz|24|12|20;Ben Okafor|31|#DIV/0!|18;Mean|27.5|12|19",
    ],
)
def test_a_sheet_of_scores_is_understood_in_any_of_its_shapes(gym, text):
    right = {"Ana Ruiz": {"Arm": 24, "Hand": 12, "Gait": 20}, "Ben Okafor": {"Arm": 31, "Gait": 18}}
    assert scores_of(pasted(gym, SCORES, text).gym) == right


def test_a_goal_keeps_its_hours_and_what_is_added_or_left_out_is_said(gym):
    reading = pasted(gym, SCORES, "Patient|Room|Arm|Arm goal in 10 h;Zoe Park|4|24|30")
    assert Scoring.of(gym, "Arm").after(reading.gym.patients[2].skills["Arm"], 10) == pytest.approx(30)
    assert reading.remark == "Added: Zoe Park. Left out, as no column here is called so: “Room”."


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name|Arm (0-57);Ana Ruiz|24", "out of 57, but Arm is scored on Fugl-Meyer arm 0–66"),
        ("Ana Ruiz|24;ana ruiz|26", "in two copied rows"),
        ("Name|Skill|Score;Ana Ruiz|Hand|24", "Import a table"),
        ("Name|Arm|Hand", "Only titles"),
        ("24;oops", "“oops” is not a number"),
    ],
)
def test_what_could_be_misread_is_refused(gym, text, cause):
    with pytest.raises(InputError, match=cause):
        pasted(gym, SCORES, text)


def test_namesakes_are_told_apart_by_their_ids(gym):
    twins = pasted(gym, PATIENTS, "Name|MRN;Kim Lee|A-1;Kim Lee|A-2").gym
    scored = scores_of(pasted(twins, SCORES, "ID|Name|Arm;A-2|Kim Lee|40;A-1|Kim Lee|10").gym)
    assert (scored["Kim Lee (A-1)"], scored["Kim Lee (A-2)"]) == ({"Arm": 10}, {"Arm": 40})
    with pytest.raises(InputError, match="Several rows are called “Kim Lee”"):
        pasted(twins, SCORES, "Kim Lee|40")


def test_limits_go_to_the_patient_who_is_named_and_an_empty_cell_lifts_none(gym):
    limited = pasted(gym, PATIENTS, "Patient|Max minutes|Away;Ben Okafor|30 min|until 9:45").gym
    again = pasted(limited, PATIENTS, "Ben Okafor||;Ana Ruiz|Armeo|").gym
    assert [(p.name, p.avoid, p.max_minutes, p.unavailable) for p in again.patients] == [
        ("Ana Ruiz", ("r1",), None, ()),
        ("Ben Okafor", (), 30, ((0, 45),)),
    ]


def test_a_total_is_no_robot_and_wide_brackets_hide_no_title():
    reading = pasted(Gym.new(5), ROBOTS, "Robot|Skill|Getting in \uff08min\uff09;Armeo|Arm|2;Total||2")
    assert [(r.name, r.enter_minutes) for r in reading.gym.robots] == [("Armeo", 2)] and "“Total”" in reading.remark


def test_a_column_of_dates_shows_its_own_order(gym):
    dated = pasted(gym, PATIENTS, "Name|Date of stroke;Ana Ruiz|03/02/2024;Ben Okafor|14/03/2024").gym
    assert [str(p.onset) for p in dated.patients] == ["2024-02-03", "2024-03-14"]
    with pytest.raises(InputError, match="day or the month first"):
        pasted(gym, PATIENTS, "Name|Date of stroke;Ana Ruiz|03/02/2024")


def test_a_comma_in_a_name_splits_nothing_and_an_error_lifts_no_limit(gym):
    assert [p.name for p in pasted(gym, PATIENTS, "Name;Park, Zoe").gym.patients][-1] == "Park, Zoe"
    with pytest.raises(InputError, match="is not a number"):
        pasted(gym, PATIENTS, "Name|Max minutes;Ana Ruiz|#REF!")


def test_lines_of_a_csv_file_lose_no_part_of_a_precaution(gym):
    def precautions(*lines):
        copied = Copied([[line] for line in ("Name,Precautions", *lines)])
        return Pasting(gym, PATIENTS, ()).interpretations(copied, (0, 0))[0].gym.patients[-1].precautions

    assert precautions('Zoe, "Dizzy, no weight"') == precautions('Zoe,"Dizzy,', 'no weight"') == "Dizzy, no weight"
    with pytest.raises(InputError, match="has more cells than the header"):
        precautions("Zoe,Dizzy, no weight")


def test_new_names_never_take_over_scores_unasked(gym):
    assert [p.name for p in pasted(gym, PATIENTS, "Max;Zoe").gym.patients] == ["Max", "Zoe"]
    scored = pasted(gym, SCORES, "24;31").gym
    added, renamed = Pasting(scored, PATIENTS, ()).interpretations(Copied([["Max"], ["Zoe"]]), (0, 0))
    assert scores_of(added.gym) == scores_of(scored) | {"Max": {}, "Zoe": {}}
    assert scores_of(renamed.gym) == {"Max": {"Arm": 24}, "Zoe": {"Arm": 31}}


def test_a_header_row_is_no_robot_and_pasting_needs_no_click(user):
    user.click("New gym")
    user.find("Add robot").setFocus()
    user.paste("Skill\tRobot\tGetting in (min)\r\nArm\tArmeo\t2 min\r\n")
    assert [(r.name, r.skill, r.enter_minutes) for r in user.gym.robots] == [("Armeo", "Arm", 2)]


def test_two_columns_that_could_be_either_are_asked_about_unless_they_were_copied_here(user, gym):
    user.window.document.open(gym, "Test")
    with user.answering("Scores now") as said:
        user.paste("20\t30\n")
    assert "Scores now: Arm now and Hand now\nScores and goals: Arm now and Arm goal" in said[0]
    user.press("Shift+Right", "Ctrl+C", "Down", "Left", "Ctrl+V")
    assert scores_of(user.gym) == {"Ana Ruiz": {"Arm": 20, "Hand": 30}, "Ben Okafor": {"Arm": 20}}
