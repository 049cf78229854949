"""The sheet for the wall and the therapist's copy. All patients are made up."""

import datetime
import re

import pytest
from PySide6.QtWidgets import QDialog

from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.export import formats
from solver import Block
from tests.clinic.reports.test_handling import TURNS, staffed, with_ana
from tests.ui.plan.test_overrides import choose
from tests.ui.printing.test_pages import assert_alike, pieces_of, printed

NOW = datetime.datetime(2026, 3, 2, 8, 15)
CLINICAL = {"max_minutes": 20, "precautions": "Dizzy <i>on standing", "side": "left", "identifier": "A-102"}


@pytest.fixture
def sheet(qapp, tmp_path):
    def run(gym, blocks, *, paper="a4", for_therapist=False):
        drawing = formats.printout(Timetable.of(gym.with_plan(blocks)), NOW, for_therapist=for_therapist)
        (tmp_path / "sheet.pdf").write_bytes(formats.pdf(drawing, paper))
        return pieces_of(tmp_path / "sheet.pdf")

    return run


def text_of(pieces):
    return " ".join(piece[0] for piece in pieces)


def print_to(path, meanwhile):
    """An answer to the system's print dialog."""

    def answer(dialog):
        meanwhile()
        dialog.printer().setOutputFileName(str(path))
        QDialog.done(dialog, QDialog.DialogCode.Accepted)

    return answer


def group(size):
    """Everyone trains on two robots, and the names differ only at the end."""
    names = [f"Maria de los Angeles Fernandez-{chr(65 + number)}ez" for number in range(size)]
    robots = [f"Armeo Spring {number}" for number in range(size)]
    blocks = [Block(name, robots[index], 1, 4) for index, name in enumerate(names)]
    blocks += [Block(name, robots[index - 1], 7, 4) for index, name in enumerate(names)]
    return staffed(names, robots, staff=size), blocks


def test_only_the_therapists_copy_has_anything_clinical(sheet):
    gym = with_ana(staffed(date=datetime.date(2026, 3, 3), group="Early group"), **CLINICAL)
    wall, copy = text_of(sheet(gym, TURNS)), text_of(sheet(gym, TURNS, for_therapist=True))
    assert "Early group, Tue 3 Mar 2026, 09:00–10:00" in wall
    actions = "09:00 Set up Ana Arm 09:25 Take off Ana Arm 09:30 Set up Ben Arm 09:55 Take off Ben Arm"
    assert actions.replace(" ", "") in wall.replace(" ", "")
    assert not re.search(r"pts|points|[Pp]redicted|[Gg]ain|\+|Stop|at most|Dizzy|affected|A-102", wall)
    for part in ("Left side affected; Dizzy <i>on standing", "A-102", "Stop Ana on Arm", "at most 20 minutes"):
        assert part in copy


@pytest.mark.parametrize(("size", "paper", "pages"), [(4, "a4", 1), (8, "a4", 1), (8, "letter", 1), (20, "a4", 3)])
def test_the_wall_sheet_names_everyone_in_large_type(sheet, size, paper, pages):
    pieces = sheet(*group(size), paper=paper)
    assert 1 + max(piece[1] for piece in pieces) == pages
    assert min(piece[4] for piece in pieces if "Take off" in piece[0]) >= 12
    for number in range(size):  # beside the chart, and in four actions
        assert text_of(pieces).count(f"{chr(65 + number)}ez") == 5


@pytest.mark.parametrize("for_therapist", [False, True])
def test_a_printer_that_keeps_its_own_resolution_prints_the_same(qapp, tmp_path, for_therapist):
    drawing = formats.printout(Timetable.of(staffed().with_plan(TURNS)), NOW, for_therapist=for_therapist)
    coarse, fine = (printed(drawing, tmp_path / f"{dpi}.pdf", dpi, landscape=True) for dpi in (96, 600))
    assert "Staff (1)" in text_of(fine)
    assert_alike(coarse, fine)


def test_the_window_exports_the_therapists_copy_only_when_asked(user, tmp_path):
    user.window.document.open(with_ana(staffed(), **CLINICAL).with_plan(TURNS), "Test")
    asked = {"Sheet": "Therapist’s copy, with limits"}
    for name, choices in (("copy", asked), ("wall", {})):
        with user.answering(choose(user, To="PDF", **choices), tmp_path / name):
            user.press("Ctrl+E")
        assert ("Dizzy" in text_of(pieces_of(tmp_path / f"{name}.pdf"))) == bool(choices)


def test_initials_only_keeps_names_off_the_windows_export(user, tmp_path):
    user.window.document.open(with_ana(staffed(), name="Ana Ruiz").with_plan(TURNS), "Test")

    def tick_initials(form):
        user.find("Initials only").click()
        choose(user, To="PDF")(form)

    with user.answering(tick_initials, tmp_path / "wall"):
        user.press("Ctrl+E")
    text = text_of(pieces_of(tmp_path / "wall.pdf"))
    assert ("A.R." in text, "Ana" in text, "Ruiz" in text) == (True, False, False)


@pytest.mark.parametrize("limit", [None, 10])
def test_a_plan_that_a_limit_broke_during_the_print_dialog_is_not_printed(user, tmp_path, limit):
    user.window.document.open(staffed().with_plan(TURNS), "Test")

    def meanwhile():
        user.window.document.edit("Limit", with_ana(user.gym, max_minutes=limit))

    def go_on(form):
        user.click("Continue")
        assert ("outdated meanwhile" in form.errors.text()) == bool(limit)
        form.reject()

    with user.answering(go_on, print_to(tmp_path / "plan.pdf", meanwhile)):
        user.press("Ctrl+P")
    assert (tmp_path / "plan.pdf").exists() == (limit is None)
