"""Wide tables, names typed once, marked-up workbooks and the other ways in which clinics keep scores."""

import datetime
import io

import openpyxl
import pytest
from openpyxl.styles import Font

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.clinic.tables.matching.outlook import line_in_words
from rehabgym_gui.clinic.tables.meaning import kinds, reading
from rehabgym_gui.clinic.tables.meaning.known import Known
from tests.clinic.tables.test_tables import cells
from tests.importing import table_of

LONG = "patient,skill,minutes,score"
KINDS = {
    "scales as columns": (
        "patientID,date,minutes,FMA-UE,Grip (0-40),notes\nJosé,2026-03-02,0,24,n/a,ok\nJosé,2026-03-16,540,27.5,12,",
        [
            "José Fugl-Meyer arm 24 of 66 on 2026-03-02, after 0 min",
            "José Fugl-Meyer arm 27.5 of 66 on 2026-03-16, after 540 min",
            "José Grip 12 of 40 on 2026-03-16, after 540 min",
        ],
    ),
    "visits as columns": (
        "Name,Skill,Scale,2026-03-02,2026-03-09,2026-03-16\nJosé,Balance,Berg,31,-,38.5",
        ["José Balance 31 of 56 on 2026-03-02, after 0 min", "José Balance 38.5 of 56 on 2026-03-16, after 240 min"],
    ),
    "visits under scales": (
        ",ARAT,,Berg,\nName,2026-03-02,2026-03-16,2026-03-02,2026-03-16\nJosé,12,15,,30",
        [
            "José ARAT 12 of 57 on 2026-03-02, after 0 min",
            "José ARAT 15 of 57 on 2026-03-16, after 240 min",
            "José Berg 30 of 56 on 2026-03-16, after 0 min",
        ],
    ),
    "weeks as columns": (
        "Client,Test,Baseline,Week 3\nJosé,Barthel Index,45,60",
        ["José Barthel Index 45 of 100, after 0 min", "José Barthel Index 60 of 100, after 360 min"],
    ),
    "a date beside each score": (
        "Name,Skill,Date 1,Score 1,Date 2,Score 2\nJosé,Reach,2026-03-02,12,2026-03-16,15",
        ["José Reach 12 of 100 on 2026-03-02, after 0 min", "José Reach 15 of 100 on 2026-03-16, after 240 min"],
    ),
    "admission and discharge": (
        "Name,Admission date,Berg admission,Discharge date,Berg discharge\nJosé,2026-03-02,12,2026-03-16,15",
        ["José Berg 12 of 56 on 2026-03-02, after 0 min", "José Berg 15 of 56 on 2026-03-16, after 240 min"],
    ),
    "names as headings": (
        "patient,skill,minutes,score_0_66\n,,(total),(points)\nBen,,,\n,Arm,0,9\nJosé,,,\n,Arm,0,20\n,Mean,0,14.5",
        ["Ben Arm 9 of 66, after 0 min", "José Arm 20 of 66, after 0 min"],
    ),
    "a scale over the scores": (
        "patient,skill,time (h),Fugl-Meyer,age (18-99)\nJosé,Reach,1.5,24,70\nJosé,Reach,3,on holiday,70",
        ["José Reach 24 of 66, after 90 min"],
    ),
    "each side": ("patient,ARAT left,ARAT right\nJosé,20,57", ["José ARAT left 20 of 57", "José ARAT right 57 of 57"]),
    "a baseline and a goal": ("patient,skill,baseline,target\nJosé,Berg,20,30", ["José Berg 20 of 56, goal 30"]),
    "a weekly dose": (
        "Name,Skill,Hours per week,2026-03-02,2026-03-16\nJosé,Reach,1.5,3,4",
        ["José Reach 3 of 100 on 2026-03-02, after 0 min", "José Reach 4 of 100 on 2026-03-16, after 180 min"],
    ),
    "goals": (
        "patient,skill,score now,goal,goal hours\nJosé,Arm,24/66,30/66,10\nBen,Arm,20,28 in 15 h,",
        ["José Arm 24 of 66, goal 30 after 10 h", "Ben Arm 20 of 66, goal 28 after 15 h"],
    ),
    "goals beside scores": (
        "First name,Surname,ARAT,ARAT goal (20 h),Berg\nJosé,Sá,12,20.5,30",
        ["José Sá ARAT 12 of 57, goal 20.5 after 20 h", "José Sá Berg 30 of 56"],
    ),
    "current scores": ("name,skill,score out of 34\nJosé,Gait,12\nTotal,,12\nSeen by AB,,", ["José Gait 12 of 34"]),
    "typed once": (
        "patient,skill,hours,score,scale max\nJosé,Arm,0,n/a,66\n,,1.5,26,\n,Hand,0,9,57",
        ["José Arm 26 of 66, after 90 min", "José Hand 9 of 57, after 0 min"],
    ),
    "minutes per visit": (
        "patient,skill,date,minutes per session,score\nJosé,Arm,2026-03-16,30,26\nJosé,Arm,2026-03-02,45,",
        ["José Arm 26 of 100 on 2026-03-16, after 75 min"],
    ),
}
FORMS = {
    "as it is": lambda text: text,
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "a European export": lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
    "capitals": str.upper,
    "small letters": str.lower,
    "a title": lambda text: "Ward 4\n\n" + text,
    "day first": lambda text: text.replace("2026-03-02", "2/3/2026").replace("2026-03-16", "16/3/2026"),
    "month first": lambda text: text.replace("2026-03-02", "3/2/26").replace("2026-03-16", "3/16/26"),
    "month names": lambda text: text.replace("2026-03-02", "2-Mar-26").replace("2026-03-16", '"March 16, 2026"'),
    "workbook": lambda text: spreadsheets.as_xlsx(
        [[datetime.datetime.fromisoformat(c) if c.startswith("2026") else c for c in row] for row in cells(text)]
    ),
}


def understood(content, **hints):
    lines = reading.with_minutes(table_of(content, **hints), Known()).lines
    return [f"{line.person.label} {line.skill} {line_in_words(line)}" for line in lines]


def workbook(text, change):
    book = openpyxl.Workbook()
    for row in cells(text):
        book.active.append([float(cell) if cell.replace(".", "").isdigit() else cell or None for cell in row])
    change(book.active)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_table_is_read_alike_however_it_is_saved(kind):
    text, lines = KINDS[kind]
    for name, form in FORMS.items():
        found = understood(form(text), minutes_a_week="120")
        assert [line.casefold() for line in found] == [line.casefold() for line in lines], name


def test_a_missed_visit_is_no_score():
    found = reading.with_minutes(table_of("missed-visit.csv"), Known())
    assert ([line.score for line in found.lines], [each.row for each in found.notes.skipped]) == ([20, 24, 25], [3])


@pytest.mark.parametrize(
    ("text", "option", "answer", "last"),
    [
        (f"{LONG} (0-66),scale max\nA,Arm,0,24,57", "scale", {"": "57"}, "A Arm 24 of 57"),
        (f"{LONG},scale max\nA,Arm,0,50%,66", "scale", {"arm": "convert"}, "A Arm 33 of 66"),
        (f"{LONG}\nA,Arm,0,24/66\nB,Arm,0,20/57", "scale", {"arm": "separate"}, "B Arm (ARAT) 20 of 57"),
        (f"{LONG}\nA,Arm,45,1\nA,Arm,45,2\nA,Arm,45,3", "minutes", "per-visit", "A Arm 3 of 100, after 135 min"),
        (f"id,{LONG}\n1,A,Arm,0,1\n2,A,Arm,9,2", "ids", "rows", "A Arm 2 of 100"),
        (f"id,{LONG}\nx7,A,Arm,0,1\nq3,A,Arm,9,2", "ids", "patients", "A (q3) Arm 2 of 100"),
        (f"{LONG},scale max\nA,ARAT,0,24,66", "scale", {"": "57"}, "A ARAT 24 of 57"),
        (f"{LONG}\nA,Berg,0,24/57", "scale", {"berg": "56"}, "A Berg 24 of 56"),
        ("name,Barthel\nA,14", "scale", {"": "20"}, "A Barthel 14 of 20"),
        (f"{LONG}\nA,Walk,0,240", "scale", {"walk": "0-600"}, "A Walk 240 of 600"),
        ("patient,minutes,score\nA,0,24", "skill", "Reach", "A Reach 24 of 100"),
        ("name,skill,01/02/2026\nA,Arm,3", "dates", "mdy", "A Arm 3 of 100 on 2026-01-02"),
    ],
)
def test_what_could_mean_two_things_is_asked(text, option, answer, last):
    with pytest.raises(AmbiguityError) as asked:
        understood(text)
    assert asked.value.option == option
    assert understood(text, **{option: answer})[-1].startswith(last)


def test_ids_that_plainly_number_the_rows_need_no_question():
    rows = ["A,Arm,0,1", "A,Arm,9,2", "B,Arm,0,3", "B,Arm,9,4"]
    numbered = [f"{number},{row}" for number, row in enumerate(rows, 1)]
    assert understood("\n".join([f"id,{LONG}", *numbered])) == understood("\n".join([LONG, *rows]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{LONG}\nA,Arm,0,1\nA,Arm,5,2\n,Arm,9,3", "row 4, column “patient”: is empty"),
        (f"{LONG}\nA,Arm,0,1\nB,Arm,5,2\nC,,9,3", "row 4, column “skill”: is empty"),
        ("name,skill,2 Mar,9 Mar\nA,Arm,1,2", "row 1, column “2 Mar”: “2 Mar” is not a date"),
        (f"id,{LONG}\n7,A,Arm,0,1\n7,B,Arm,5,2", "row 3, column “id”: “7” is both A’s and B’s"),
        (f"{LONG},scale\nA,Arm,0,1,Motricity Index", "row 2, column “scale”: the scale “Motricity Index” is not known"),
        ("name,Berg\nKim Lee,40\nKim Lee,30", "row 3, column “Berg”: Kim Lee has “Berg” in row 2 already.* “id”"),
        (f"{LONG}\nA,ARAT,0,60", "row 2, column “score”: 60 must be at most 57"),
        (f"{LONG}\nA,Arm,0,2o", "row 2, column “score”: “2o” is not a number"),
    ],
)
def test_a_slip_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        understood(text)


@pytest.mark.parametrize(("skill", "top"), [("Fugl-Meyer", 34), ("ARAT", 100), ("Barthel", 20), ("Task (2)", 66)])
def test_a_top_score_that_a_skills_name_allows_is_taken_unasked(skill, top):
    assert understood(f"{LONG},scale max\nA,{skill},0,14,{top}") == [f"A {skill} 14 of {top}, after 0 min"]


def test_two_hands_that_are_scored_on_different_days_are_never_one_series():
    rows = "K,Arm,2026-03-02,left,12\nK,Arm,2026-03-03,right,55\nM,Arm,2026-03-02,left,20"
    found = understood(f"name,skill,date,hand tested,score\n{rows}")
    assert [line.partition(" of ")[0] for line in found] == ["K Arm, left 12", "K Arm, right 55", "M Arm 20"]


def test_namesakes_are_told_apart_by_birth_and_sides_by_side():
    found = understood(f"dob,side,{LONG}\n1950,L,K,Arm,0,1\n1961,L,K,Arm,0,2\n1961,R,K,Arm,0,3")
    series = [line.partition(" of ")[0] for line in found]
    assert series == ["K (born 1950) Arm 1", "K (born 1961) Arm, l 2", "K (born 1961) Arm, r 3"]


@pytest.mark.parametrize("name", ["Kamiński", "Wiśniewski", "Petrović", "Kovač", "Dębski", "Erdős", "Łucja"])
def test_a_central_european_name_is_not_read_as_a_western_one(name):
    assert understood(f"{LONG}\n{name},Arm,0,1".encode("cp1250"))[0].startswith(name)


@pytest.mark.parametrize("name", ["Muñoz", "Hélène Lefèvre", "Søren Kjær", "Simões", "Niccolò", "Lebœuf", "Bjørn"])
def test_a_western_name_stays_one(name):
    assert understood(f"{LONG}\n{name},Arm,0,1".encode("cp1252"))[0].startswith(name)


@pytest.mark.parametrize(
    ("value", "number_format", "score"),
    [(0.455, "0%", "45.5 of 100"), (24, '0"/66"', "24 of 66"), (20 / 57, "# ??/57", "20 of 57"), (24, "0.0", "24 of")],
)
def test_a_workbooks_cell_means_what_it_shows(value, number_format, score):
    content = workbook(f"{LONG}\nA,Arm,0,{value}", lambda sheet: setattr(sheet["D2"], "number_format", number_format))
    assert understood(content)[0].startswith(f"A Arm {score}")


def test_a_workbooks_marks_are_not_passed_over():
    text = f"{LONG},total\nA,Arm,0,0.5,=D2*2\nB,Arm,0,2,"
    assert len(understood(workbook(text, lambda sheet: None))) == 2  # a formula in a column that is left out
    with pytest.raises(InputError, match="cell D2 is a fraction"):
        understood(workbook(text, lambda sheet: setattr(sheet["D2"], "number_format", "# ?/?")))
    with pytest.raises(AmbiguityError, match="struck-through rows: row 3"):
        understood(workbook(text, lambda sheet: setattr(sheet["A3"], "font", Font(strike=True))))
    with pytest.raises(InputError, match="cell D3 is a formula"):
        understood(workbook(text, lambda sheet: sheet.cell(3, 4, "=1+1")))


def test_a_hidden_row_still_names_the_rows_under_it():
    content = workbook(f"{LONG}\nA,Arm,0,1\nB,Arm,0,2\n,,9,3", lambda sheet: sheet.row_dimensions.group(3, hidden=True))
    assert [line[:7] for line in understood(content, hidden_rows="skip")] == ["A Arm 1", "B Arm 3"]


@pytest.mark.parametrize("extra", ["expected score", "goal", "ARAT", "duration", "result", "score now", "Visit 2"])
def test_a_column_beside_a_plain_table_of_scores_changes_nothing(extra):
    table = table_of(f"patient name,skill,minutes trained,score,{extra}\nA,Arm,0,1,50\nA,Arm,9,2,50")
    assert [(line.minutes, line.score) for line in kinds.read_for_fit(table, Known()).lines] == [(0, 1), (9, 2)]
