import csv
import os
import subprocess
import sys

import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage

from rehabgym_gui.cli import main
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import solve
from solver.model.switches import Decision
from tests.gyms import example

NAMES = ["<b>Ann</b>", "=1+1", "O'Neil & Co", "محمد علي", "王小明"]


@pytest.fixture(scope="module")
def gym():
    gym = example()
    for patient, name in zip(gym.patient, NAMES, strict=False):
        gym = setup_edits.change_patient(gym, patient, name=name)
    return gym.with_result(solve(gym.problem))


@pytest.fixture
def export(qapp, tmp_path):
    def run(gym, name, *flags):
        gym_file.write(tmp_path / "gym.rehabgym", gym)
        assert main(["export", str(tmp_path / "gym.rehabgym"), "--out", str(tmp_path / name), *flags]) == 0
        return tmp_path / name

    return run


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_the_pdf_keeps_names_as_text_and_marks_a_draft(export, gym):
    for flags in ([], ["--therapist-copy"]):
        text = text_of(export(gym, "plan.pdf", *flags))
        assert all(
            part in text
            for part in (
                *NAMES[:3],
                f"DRAFT: {len(Timetable.of(gym).moves)} switches",
                "not a validated medical device",
            )
        )
        assert ("Predicted" in text) == bool(flags)
    reviewed = verdicts.decide(gym, [Decision("accept", switch) for switch in Timetable.of(gym).moves])
    path = export(reviewed, "plan.pdf", "--initials", "--paper", "letter")
    assert ("F.H." in text_of(path), "Farid" in text_of(path), "DRAFT" in text_of(path)) == (True, False, False)
    assert PdfReader(path).pages[0].mediabox.width == 792


def test_the_therapists_copy_is_only_a_pdf(tmp_path, capsys):
    assert main(["export", "gym.rehabgym", "--out", str(tmp_path / "plan.csv"), "--therapist-copy"]) == 2
    assert "must end in .pdf" in capsys.readouterr().err


def test_spreadsheets_hold_names_and_never_a_formula(export, gym):
    cells = [row[3] for row in openpyxl.load_workbook(export(gym, "plan.xlsx")).active.iter_rows(min_row=2)]
    assert ({cell.value for cell in cells} > set(NAMES), {cell.data_type for cell in cells}) == (True, {"s"})
    rows = csv.DictReader(export(gym, "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["Patient"] for row in rows} > {"'=1+1", NAMES[0], *NAMES[2:]}


def test_export_plans_first_and_needs_no_display(tmp_path):
    gym_file.write(tmp_path / "gym.rehabgym", example())
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [
        sys.executable,
        "-m",
        "rehabgym_gui",
        "export",
        tmp_path / "gym.rehabgym",
        "--out",
        tmp_path / "plan.png",
    ]
    subprocess.run(command, env=environment, check=True)
    assert QImage(tmp_path / "plan.png").width() == 2400
