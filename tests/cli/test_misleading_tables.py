"""Tables that are easy to misread, or to refuse for the wrong reason. All patients are made up."""

import datetime
import io
import json

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from rehabgym_gui.cli import main
from rehabgym_gui.clinic.basics.input_error import AmbiguityError
from rehabgym_gui.clinic.tables.files import dates
from tests.clinic.tables.test_clinic_tables import understood
from tests.importing import INPUTS

IDA = "Ida Voss"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (path := tmp_path / "table.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(sheets, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("table", "flag", "answer", "scores"),
    [
        ("subscale-as-total.csv", "--keep", "fugl_meyer_motor_total", {(IDA, "Fugl-Meyer arm"): (62, 66)}),
        ("subscale-beside-total.csv", "--keep", "FMA arm=FMA-UE total", {(IDA, "Fugl-Meyer arm"): (34, 66)}),
        ("subscale-rows.csv", "--keep", "subscale=total", {(IDA, "ARAT"): (16, 57)}),
        ("two-hands.csv", "--keep", "hand=left", {(IDA, "ARAT"): (16, 57)}),
        ("two-hands.csv", "--keep", "apart", {(IDA, "ARAT, left"): (16, 57), (IDA, "ARAT, right"): (56, 57)}),
        ("calendar-weeks.csv", "--weeks", "calendar", {(IDA, "ARAT"): (22, 57)}),
        ("missing-codes.csv", "--doubtful", "scores=skip", {(IDA, "ARAT"): (19, 57)}),
    ],
)
def test_what_would_be_misread_is_asked_and_then_read(run, table, flag, answer, scores):
    for command in ("import", "fit"):
        code, said = run(command, table)
        assert (code, flag in said, answer in said) == (2, True, True)
    assert run("import", table, flag, answer)[0] == scores


@pytest.mark.parametrize(
    ("table", "scores"),
    [
        ("over-100-columns.csv", {(IDA, "ARAT"): (12, 57)}),
        ("redcap-record-id.csv", {("1", "Fugl-Meyer arm"): (29, 66), ("2", "Berg"): (47, 56)}),
        ("merged-pairs.xlsx", {(IDA, "Berg"): (51, 56), ("Ole Brandt", "Berg"): (55, 56)}),
    ],
)
def test_what_is_plain_is_read_unasked(run, table, scores):
    assert scores.items() <= run("import", table)[0].items()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("german-month-headers.csv", "“02. Mrz 2026” is not a date"),
        ("lower-is-better.csv", "only measures that plans do not use: “Timed Up and Go (s)”"),
        ("robot-log.csv", "row 4: 1,347 minutes is very long for one visit. Say which with --doubtful minutes=skip"),
        ("scores.ods", "is an OpenDocument file, such as .ods. Open it in a spreadsheet program, and save it as"),
        ("web-report.xls", "is a web page (HTML)"),
        ("strict-workbook.xlsx", "is a Strict Open XML workbook"),
        ("gbk-names.csv", "or gb18030 or"),
    ],
)
def test_what_cannot_be_read_is_refused_for_its_real_reason(run, table, words):
    for command in ("import", "fit"):
        code, said = run(command, table)
        assert code == 2 and words in said


def test_another_encoding_is_read_once_it_is_named(run):
    assert "--encoding" in run("import", "gbk-names.csv")[1]
    assert ("何红", "ARAT") in run("import", "gbk-names.csv", "--encoding", "gb18030")[0]


@pytest.mark.parametrize("flags", [[], ["--dates", "dmy"]])
def test_a_weekday_does_not_turn_a_date_round(run, flags):
    assert run("fit", "weekday-dates.csv", *flags)[0]["Ann", "Reach"]["predicted"] == pytest.approx(41.9, abs=0.05)


@pytest.mark.parametrize(
    "text",
    ["Fri 03/04/2026", "09:30 03/04/2026", "030426", "03/04/2026T09:30", "Fr. 3.4.26", "03-04-26 (Friday) 9:30 pm"],
)
def test_the_order_holds_whatever_stands_round_a_date(text):
    assert dates.read(text, "dmy") == datetime.date(2026, 4, 3)


@pytest.mark.parametrize(("text", "option"), [("030426", "dates"), ("260403", "dates"), ("Mon 03/04/2026", "dates")])
def test_a_date_that_could_be_several_is_asked_about(text, option):
    with pytest.raises(AmbiguityError) as asked:
        dates.read(text)
    assert asked.value.option == option


def test_a_date_that_has_lost_its_first_zero_is_no_day_number():
    assert "on 2026-04-03" in understood("name,date,minutes,ARAT\nA,30426,0,9\nA,130426,60,11", dates="dmy")[0]


def test_a_weekday_that_contradicts_its_date_is_asked_about(run, saved):
    table = saved("patient,date,ARAT\nIda,Tue 23/03/2026,12")
    assert "which is a Monday" in run("import", table)[1]
    assert run("import", table, "--doubtful", "weekdays=include")[0] == {("Ida", "ARAT"): (12, 57)}


def test_calendar_weeks_are_counted_on_over_new_year():
    found = understood("calendar-weeks.csv", weeks="calendar", minutes_a_week="100")
    assert [line.split(", after ")[1] for line in found] == ["0 min", "200 min", "300 min", "500 min"]


@pytest.mark.parametrize("weeks", [(30, 40, 50, 8), (1, 3, 50, 52), (3, 1, 52, 50)])
def test_weeks_over_new_year_are_noticed_in_any_order(weeks):
    with pytest.raises(AmbiguityError, match="New Year"):
        understood("name,week,ARAT\n" + "".join(f"A,{week},9\n" for week in weeks), minutes_a_week="60")


def test_a_day_number_counts_from_the_workbooks_own_epoch():
    content = workbook({"Ward": [["patient", "date", "ARAT"], ["Ida", 44621, 12]]}, CALENDAR_MAC_1904)
    assert understood(content) == ["Ida ARAT 12 of 57 on 2026-03-02, after 0 min"]


def test_codes_for_no_score_are_said_row_by_row(run):
    said = run("fit", "missing-codes.csv", "--doubtful", "skip")[1]
    assert [row for row in range(2, 9) if f"row {row}:" in said] == [3, 4, 5, 6, 7]


def test_a_header_in_the_wrong_row_or_sheet_is_named_and_another_can_be_chosen(run, saved):
    table = saved(workbook({"About": [["name", "date"], ["Ward 4", "March"]], "Data": [["Wer", "ARAT"], ["Ida", 12]]}))
    said = run("import", table)[1]
    assert all(words in said for words in ("sheet “About”, row 1", "--column", "--header-row", "--sheet"))
    assert run("import", table, "--sheet", "Data", "--column", "Wer=patient")[0] == {("Ida", "ARAT"): (12, 57)}
    table = saved("name,date,side\npatient,ARAT\nIda,12")
    assert "row 1: the column “score” is missing" in run("import", table)[1]
    assert run("import", table, "--header-row", "2")[0] == {("Ida", "ARAT"): (12, 57)}


@pytest.mark.parametrize(
    ("text", "option", "answer", "last"),
    [
        ("name,date,ARAT\nA,2026-03-09,52\nA,2026-03-09,25", "keep", "last", "A ARAT 25"),
        ("name,trial,week,ARAT\nA,1,0,9\nA,2,0,11\nB,2,0,5", "keep", "1", "B ARAT 5"),
        ("name,skill,week 1,week 1\nA,Arm,9,11", "keep", "week 1 (3)", "A Arm 9"),
        ("name,skill,Baseline,3 Monate,Week 20\nA,Arm,1,2,3", "doubtful", "skip", "A Arm 3"),
        ("name,skill,2026-03-02,2026-03-09 (AB)\nA,Arm,1,2", "doubtful", "skip", "A Arm 1"),
        ("name,arm,date,minutes,ARAT\nA,weak,2026-03-02,90,9\nA,sound,2026-03-02,0,55", "keep", "weak", "A ARAT 9"),
        ("name,skill,score,total score\nA,ARAT,3,18", "keep", "total score", "A ARAT 18"),
        ("name,skill,score,score\nA,ARAT,3,18", "keep", "score (4)", "A ARAT 18"),
        ("name,part,week,ARAT\nA,all,0,12\nA,grip,0,3", "keep", "all", "A ARAT 12"),
        ("subID,event,ARAT\np1,in,9\np1,out,14", "keep", "last", "p1 ARAT 14"),
        ("name,skill,week,score,max\nA,Arm,0,9,66\nA,Arm,0,14,", "keep", "first", "A Arm 9 of 66"),
        ("name,skill,score\nA,Reach,999\nB,Reach,40", "doubtful", "skip", "B Reach 40"),
    ],
)
def test_others_of_these_kinds_are_asked_about_too(text, option, answer, last):
    with pytest.raises(AmbiguityError) as asked:
        understood(text, minutes_a_week="60")
    assert asked.value.option == option
    assert understood(text, minutes_a_week="60", **{option: {"": answer}})[-1].startswith(last)


@pytest.mark.parametrize("titles", ["ARAT,ARAT grip", "arat_total,arat_grip", "ARAT,Berg item"])
def test_a_part_beside_a_plain_total_needs_no_question(titles):
    assert understood(f"name,{titles}\nA,20,4") == ["A ARAT 20 of 57"]


def test_a_plain_goal_belongs_to_the_only_column_of_scores():
    assert understood("name,ARAT,Goal\nA,20,30") == ["A ARAT 20 of 57, goal 30"]


def test_nothing_is_asked_about_a_column_that_the_user_has_left_out(run, saved):
    table = saved("name,FMA-UE,FMA total\nA,30,50")
    assert run("import", table, "--column", "FMA total=")[0] == {("A", "Fugl-Meyer arm"): (30, 66)}


def test_fit_leaves_out_a_measure_and_fits_the_rest(saved, capsys):
    table = saved((INPUTS / "lower-is-better.csv").read_text() + "Ida Voss,Berg,0,20\n")
    assert main(["fit", str(table), "--json"]) == 0
    out, said = capsys.readouterr()
    assert json.loads(out)["skill"] == "Berg" and "“Timed Up and Go (s)”" in said
