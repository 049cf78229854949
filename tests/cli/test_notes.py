import datetime

import pytest
from pypdf import PdfReader

from rehabgym_gui import cli
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example

NAME = "<b>Zoë</b> & Co"


@pytest.fixture
def records(private_home):
    with Database(private_home).work(writing=True) as db:
        group = groups.save_gym(db, setup_edits.change_patient(example(), "p1", name=NAME), "Morning")
        for day, minutes in ((2, 25), (9, 35)):
            stored_sessions.finish(
                db, groups.session_of(db, group, datetime.date(2026, 3, day)), {("p1", "r1"): minutes}
            )


def test_notes_keep_to_the_patient_and_the_period(records, capsys, tmp_path):
    words = ["notes", "--patient", NAME.lower(), "--from", "2026-03-03", "--to", "2026-03-09"]
    assert cli.main(words) == cli.main([*words, "--out", str(tmp_path / "n.txt")]) == 0
    text = capsys.readouterr().out
    assert "2026-03-09" in text and "35" in text and "2026-03-02" not in text
    assert text.count("Treatment note") == 1 and text == (tmp_path / "n.txt").read_text(encoding="utf-8")


def test_the_pdf_has_a_page_for_each_patient_and_names_stay_text(records, qapp, tmp_path):
    assert cli.main(["notes", "--out", str(tmp_path / "n.pdf")]) == 0
    pages = PdfReader(tmp_path / "n.pdf").pages
    assert len(pages) == 6
    assert "<b>Zoë</b>" in pages[0].extract_text()


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (["--patient", "Nobody"], "Nobody on record is called"),
        (["--out", "notes.doc"], "must end in .txt or .pdf"),
        (["--from", "2026-03-09", "--to", "2026-03-02"], "before it starts"),
    ],
)
def test_bad_requests_say_why(records, capsys, words, error):
    assert cli.main(["notes", *words]) == 2
    assert error in capsys.readouterr().err


def test_asking_for_notes_makes_no_records(private_home, capsys):
    assert cli.main(["notes"]) == 2
    assert "no records yet" in capsys.readouterr().err and not private_home.exists()
