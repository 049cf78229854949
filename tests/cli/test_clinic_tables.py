"""`import` and `fit` on tables as clinics keep them."""

import pytest

IDA = ("Ida Vance", "Arm")


@pytest.mark.parametrize(
    ("table", "flags", "scores"),
    [
        ("merged-scale.xlsx", [], {IDA: (24, 66), ("Omar Teal", "Arm"): (24, 66)}),
        ("merged-patient.xlsx", [], {IDA: (24, 66), ("Ida Vance", "Hand"): (20, 57)}),
        ("fraction-cell.xlsx", [], {IDA: (24, 66)}),
        ("percent-sign-format.xlsx", [], {IDA: (45, 100)}),
        ("hidden-row.xlsx", ["--hidden-rows", "skip"], {IDA: (24, 66)}),
        ("hidden-row.xlsx", ["--hidden-rows", "include"], {IDA: (24, 66), ("Omar Teal", "Arm"): (24, 66)}),
        ("polish-names.csv", [], {("Łukasz Wilk", "Arm"): (24, 100)}),
        ("same-name-two-ids.csv", [], {("Kim Lee (101)", "Arm"): (24, 100), ("Kim Lee (202)", "Gait"): (10, 100)}),
        ("no-scale-column.csv", ["--scale", "arm=66"], {("Ana Ruiz", "Arm"): (24, 66)}),
        ("other-scale.csv", ["--column", "Scale Max="], {("Zoe Pike", "Arm"): (24, 100)}),
        ("visits-as-columns.csv", [], {IDA: (26, 66), ("Otto Reyes", "Balance"): (38, 56)}),
    ],
)
def test_import_gives_the_scores_as_they_were_meant(run, table, flags, scores):
    assert run("import", table, *flags)[0] == scores


@pytest.mark.parametrize(
    ("command", "table", "words"),
    [
        ("import", "formula-scale.xlsx", "cell E2 is a formula"),
        ("import", "hidden-row.xlsx", "row 3. Say which with --hidden-rows skip or include"),
        ("fit", "minutes-per-visit.csv", "--minutes per-visit or total"),
        ("fit", "visits-as-columns.csv", "--minutes-a-week MINUTES"),
    ],
)
def test_what_cannot_be_known_exits_2_and_says_what_decides(run, command, table, words):
    code, said = run(command, table)
    assert (code, words in said) == (2, True)


@pytest.mark.parametrize(
    ("table", "flags", "low", "high"),
    [
        ("scale-typed-once.csv", [], 28, 34),
        ("scale-in-header.csv", [], 62, 66),
        ("one-score.csv", [], 40, 41.5),
        ("minutes-per-visit.csv", ["--minutes", "per-visit"], 27, 36),
        ("visits-as-columns.csv", ["--minutes-a-week", "3 h"], 25, 28),
    ],
)
def test_fit_predicts_on_the_scale_that_was_meant(run, table, flags, low, high):
    line = run("fit", table, *flags)[0][IDA]
    assert (line["scale_max"], low < line["predicted"] < high, line["finding"] != "falling") == (66, True, True)


def test_fit_keeps_namesakes_and_scales_apart_and_names_the_rows_that_it_skips(run):
    assert list(run("fit", "same-name-two-ids-scores.csv")[0]) == [("Kim Lee (101)", "Arm"), ("Kim Lee (202)", "Arm")]
    assert {key: line["scale_max"] for key, line in run("fit", "scales-as-columns.csv")[0].items()} == {
        ("A17", "Fugl-Meyer arm"): 66,
        ("A17", "ARAT"): 57,
        ("B04", "Fugl-Meyer arm"): 66,
        ("B04", "ARAT"): 57,
        ("B04", "Berg"): 56,
    }
    assert "row 3: It has no score" in run("fit", "missed-visit.csv")[1]
