import datetime
import io
import zipfile

import openpyxl
import pytest

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.tables.files import spreadsheets
from tests.importing import as_a_command_reads, table_of

CURVES = "patient,skill,c2,c3\nJosé Müller,Arm,2.5,18.5\nJosé Müller,Hand,0.75,1200\nBen,Arm,11,25\n"
SCORES = "patient,skill,date,minutes,score\nJosé,Arm,2026-03-02,0,20.5\nJosé,Arm,2026-03-16,1200,31\n"


@pytest.fixture
def read():
    return lambda content, **hints: as_a_command_reads(table_of(content, **hints))


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def joined(rows, delimiter=","):
    return "\n".join(delimiter.join(row) for row in rows)


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Windows code page": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "thousands": lambda text: text.replace("1200", '"1,200"'),
    "header case and order": lambda text: joined(
        row[::-1] for row in cells(text.replace("patient,skill", "PATIENT,Skill"))
    ),
    "stray spaces": lambda text: joined(cells(text), " ,\xa0 "),
    "title and empty rows": lambda text: "Ward 4, March\n,,\n\n" + text.replace("\n", "\n,,,\n"),
    "a name in another case": lambda text: "josé".join(text.rsplit("José", 1)),
    "full-width digits": lambda text: text.replace("1200", "\uff11\uff12\uff10\uff10"),
    "day first": lambda text: text.replace("2026-03-02", "02/03/2026").replace("2026-03-16", "16/03/2026"),
    "month first": lambda text: text.replace("2026-03-02", "3/2/26").replace("2026-03-16", "3/16/26"),
    "month names": lambda text: text.replace("2026-03-02", "2 Mar 2026").replace("2026-03-16", '"March 16, 2026"'),
    "day numbers": lambda text: text.replace("2026-03-02", "46083"),
    "workbook": lambda text: spreadsheets.as_xlsx([["A title"], [], *cells(text)]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("clean", [CURVES, SCORES], ids=["curves", "scores"])
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, clean, form):
    assert read(FORMS[form](clean)) == read(clean)


def test_the_clean_tables_give_their_values(read):
    gym = read(CURVES)
    assert (gym.steps, gym.step_minutes, gym.skills, gym.patients[0].skills["Hand"].c3) == (
        12,
        5,
        ["Arm", "Hand"],
        1200,
    )
    assert [(a.date, a.minutes, a.score) for a in read(SCORES)][1] == (datetime.date(2026, 3, 16), 1200, 31)
    scored = read("patient,skill,score now,score after one hour,scale max\nAna,Arm,33,49.5,66")
    assert (scored.patients[0].skills["Arm"].curve.gain(12), scored.scale("Arm").max) == (pytest.approx(25), 66)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Łukasz Dvořák", "cp1250"), ("Moë Rûlä", "cp1252"), ("Åsa O’Neil", "cp1252")]
)
def test_a_code_page_is_told_from_its_alphabet(read, name, encoding):
    assert read(CURVES.replace("José Müller", name).encode(encoding)).patients[0].name == name


@pytest.mark.parametrize(
    ("content", "hint", "clean"),
    [
        (SCORES.replace("2026-03-02", "02/03/2026"), {"dates": "dmy"}, SCORES),
        ("patient;skill;c2;c3\nA;Arm;1;1.200", {"decimal": "comma"}, "patient,skill,c2,c3\nA,Arm,1,1200"),
        (
            "patient,skill,c2,c3\nЮлия,Arm,1,2".encode("cp1251"),
            {"encoding": "cp1251"},
            "patient,skill,c2,c3\nЮлия,Arm,1,2",
        ),
    ],
    ids=["dates", "decimal", "encoding"],
)
def test_what_is_ambiguous_is_asked(read, content, hint, clean):
    with pytest.raises(AmbiguityError) as asked:
        read(content)
    assert hint[asked.value.option] in asked.value.choices
    assert read(content, **hint) == read(clean)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CURVES.replace("0.75", "n/a"), "row 3, column “c2”: “n/a” is not a number"),
        (CURVES.replace("0.75", "NaN"), "row 3, column “c2”"),
        (CURVES.replace("25", "-1"), "row 4, column “c3”: c3 must be greater than 0"),
        (CURVES.replace("Hand", "arm"), "row 3, column “c2”: José Müller has “Arm” in row 2 already"),
        (CURVES.replace("2.5", "2,5"), "row 2: has more cells than the header"),
        (CURVES.replace("c3", "c5"), "the column “c3” is missing"),
        (CURVES.encode() + b"\xff", "line 5: has a character that is not valid UTF-8"),
        (CURVES + "".join(f"p{i},Arm,1,2\n" for i in range(39)), "at most 40 patients"),
        (SCORES.replace("31", "101"), "row 3, column “score”: 101 must be at most 100"),
        (SCORES.replace("2026-03-16", "March"), "row 3, column “date”"),
        (SCORES.replace("date", "scale mx"), "Is it “scale max”"),
        (SCORES + "A,B,,1,2\n" * 200_000, "200,000 rows"),
        (b"PK\x03\x04 broken", "is damaged"),
        ("", "is empty"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_bad_table_is_refused_whole_with_the_place(read, content, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(content)


def test_a_workbook_that_unpacks_too_far_is_refused(read):
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(81 << 20))
    with pytest.raises(InputError, match="80 MB for an unpacked workbook"):
        read(bomb.getvalue())


def test_a_workbooks_percent_cell_and_second_sheet_are_not_guessed(read):
    book = openpyxl.Workbook()
    for row in (["patient", "skill", "minutes", "score"], ["Ana", "Arm", 0, 0.45]):
        book.active.append(row)
    book.copy_worksheet(book.active).title = "April"
    book.active["D2"].number_format = "0%"
    book.save(content := io.BytesIO())
    with pytest.raises(AmbiguityError, match="several sheets"):
        read(content.getvalue())
    assert read(content.getvalue(), sheet="Sheet")[0].score == 45
    assert read(content.getvalue(), sheet="April")[0].score == 0.45
