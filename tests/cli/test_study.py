import csv

from PySide6.QtGui import QImage

from rehabgym_gui.cli import main
from solver.study import paper, uncertainty
from solver.study.course import group, policies, simulating
from solver.study.therapists import reviewing, sessions, tastes


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_papers_study_writes_its_tables_and_figures(qapp, tmp_path, capsys, monkeypatch):
    small = (2, 2, 4, 0)
    monkeypatch.setattr(paper, "SCENARIOS", [small])
    monkeypatch.setattr(paper, "_EXAMPLES", ((2, small), (1, small)))
    assert main(["study", "--out", str(tmp_path), "--runs", "3", "--time-limit", "0.3"]) == 0
    assert "no match with its figures is claimed" in capsys.readouterr().out
    gains = {row["method"]: row["total_gain"] for row in rows(tmp_path / "table1-equal-curves.csv")}
    assert (gains["best-robot"], gains["switch-halfway"], len(gains)) == ("41.6667", "47.619", 4)
    for row in rows(tmp_path / "random-groups-summary.csv"):
        assert 0 <= float(row["low_95"]) <= float(row["mean_percent_more"]) <= float(row["high_95"])
    assert all(QImage(tmp_path / f"figure{number}.png").width() > 1000 for number in range(1, 5))


def test_nothing_beats_perfect_knowledge(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(uncertainty, "ERRORS", (0.0, 2.0))
    assert main(["study", "uncertainty", "--out", str(tmp_path), "--runs", "2"]) == 0
    table = rows(tmp_path / "uncertainty.csv")
    for level in (table[:5], table[5:]):
        assert [row["policy"] for row in level] == list(uncertainty.POLICIES)
        assert max(level, key=lambda row: float(row["gain"]))["gain"] == level[-1]["gain"]
    assert not QImage(tmp_path / "uncertainty.png").isNull()


def test_a_course_reports_every_policy_on_every_measure(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(group, "_PATIENTS", 3)
    monkeypatch.setattr(simulating, "WEEKS", 2)
    monkeypatch.setattr(simulating, "_WEEKS_BETWEEN_SCORES", 1)
    monkeypatch.setattr(policies, "SECONDS_FOR_A_WEEK", 0.3)
    assert main(["study", "course", "--out", str(tmp_path), "--runs", "1"]) == 0
    table = {(row["measure"], row["policy"]): row for row in rows(tmp_path / "course.csv")}
    assert set(table) == {(measure, policy) for measure in simulating.Outcome._fields for policy in policies.POLICIES}
    for policy in policies.POLICIES:
        least, usual = (float(table[measure, policy]["mean"]) for measure in ("least_minutes", "minutes_per_patient"))
        assert 0 < least <= usual <= 6 * 60
    assert float(table["gain_per_patient", "a simple rota"]["over_rota"]) == 0
    assert not QImage(tmp_path / "course.png").isNull()


def test_learning_spares_a_simulated_therapist_overrides(qapp, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sessions, "SESSIONS", 6)
    monkeypatch.setattr(sessions, "_PATIENTS", 2)
    monkeypatch.setattr(reviewing, "ERROR_RATE", 0)
    monkeypatch.setattr(tastes, "EXPRESSIBLE", ("keeps off",))
    monkeypatch.setattr(tastes, "THERAPISTS", ("keeps off", "no taste"))
    assert main(["study", "preferences", "--out", str(tmp_path), "--runs", "1"]) == 0
    assert "Simulated therapists" in capsys.readouterr().out
    means = {(row["therapist"], row["measure"]): float(row["mean"]) for row in rows(tmp_path / "preferences.csv")}
    without, learning = (f"overrides per session {how} learning" for how in ("without", "with"))
    assert means["keeps off", without] > means["keeps off", learning] == 0
    assert means["no taste", without] == means["no taste", "offers in ten sessions"] == 0
    assert not QImage(tmp_path / "preferences.png").isNull()
