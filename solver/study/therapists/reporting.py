"""The therapists' outcomes, with their 95% intervals over the groups."""

import random
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.preferences.weighing import weighed
from solver.study.report import Figure, Panel, Report, Series, Track, mean_with_interval
from solver.study.therapists import sessions, tastes
from solver.study.therapists.simulating import Session, simulate

_SETTLED = 5
"""Overrides and gains are compared after so many sessions."""


class _Run(NamedTuple):
    """One therapist with one group."""

    without: list[Session]
    learning: list[Session]
    unreviewed_gain: float
    """Of the first plans without preferences, in the sessions that are compared."""


class _Totals(NamedTuple):
    """Of one group, over some therapists. All but the offers are for the sessions that are compared."""

    overrides_without: float
    overrides_learning: float
    mistakes_learning: float
    gain_without: float
    gain_learning: float
    unreviewed_gain: float
    offers: float
    wrong_offers: float


def evaluate(time_limit: float, runs: int, track: Track) -> Report:
    groups = [_simulate_group(seed, time_limit) for seed in track(range(runs), "Groups")]
    rows = {name: [name] for name in tastes.THERAPISTS}
    rows |= {"tastes that preferences can express": list(tastes.EXPRESSIBLE), "all": list(tastes.THERAPISTS)}
    figures = {row: _measures([_totals([group[n] for n in names]) for group in groups]) for row, names in rows.items()}
    summary: list[dict[str, object]] = [
        {"therapist": row, "measure": measure, "mean": mean, "low_95": low, "high_95": high}
        for row, measures in figures.items()
        for measure, (mean, low, high) in measures.items()
    ]
    tables = {"preferences": summary, "preferences-sessions": _each_session(groups)}
    return Report(tables, {"preferences": _figure(groups)}, _notes(figures, runs))


def _simulate_group(seed: int, time_limit: float) -> dict[str, _Run]:
    plans, problems = sessions.Plans(time_limit), sessions.draw_sessions(seed)
    first = [plans.first(weighed(each, (), sessions.STEP_MINUTES, sessions.SWITCH_MINUTES)) for each in problems]
    found = {}
    for name in tastes.THERAPISTS:
        taste = tastes.draw_taste(name, problems[0], first[0].blocks, random.Random(f"{name} {seed}"))
        without, learning = (simulate(plans, problems, taste, f"{name} {seed}", learns=each) for each in (False, True))
        found[name] = _Run(without, learning, fmean(result.total_gain for result in first[_SETTLED:]))
    return found


def _totals(runs: Sequence[_Run]) -> _Totals:
    without = [each for run in runs for each in run.without[_SETTLED:]]
    learning = [each for run in runs for each in run.learning[_SETTLED:]]
    every = [each for run in runs for each in run.learning]
    return _Totals(
        overrides_without=fmean(each.overrides for each in without),
        overrides_learning=fmean(each.overrides for each in learning),
        mistakes_learning=fmean(each.wrong_overrides for each in learning),
        gain_without=fmean(each.gain for each in without),
        gain_learning=fmean(each.gain for each in learning),
        unreviewed_gain=fmean(run.unreviewed_gain for run in runs),
        offers=fmean(each.offers for each in every),
        wrong_offers=fmean(each.wrong_offers for each in every),
    )


def _measures(groups: Sequence[_Totals]) -> dict[str, tuple[float, float, float]]:
    without, learning = [each.overrides_without for each in groups], [each.overrides_learning for each in groups]
    each_group = {
        "of which her own mistakes": [each.mistakes_learning for each in groups],
        "gain lost without learning (%)": [100 * (1 - each.gain_without / each.unreviewed_gain) for each in groups],
        "gain lost with learning (%)": [100 * (1 - each.gain_learning / each.unreviewed_gain) for each in groups],
        "gain that learning cost (%)": [100 * (1 - each.gain_learning / each.gain_without) for each in groups],
        "offers in ten sessions": [10 * each.offers for each in groups],
        "wrong offers in ten sessions": [10 * each.wrong_offers for each in groups],
    }
    return {
        "overrides left (%)": _percent_with_interval(learning, without),
        "overrides per session without learning": mean_with_interval(without),
        "overrides per session with learning": mean_with_interval(learning),
        **{measure: mean_with_interval(values) for measure, values in each_group.items()},
    }


def _percent_with_interval(parts: Sequence[float], wholes: Sequence[float]) -> tuple[float, float, float]:
    """The ratio of two means, by a paired bootstrap over the groups. Where both are 0, nothing has changed."""
    picks = np.random.default_rng(0).integers(len(parts), size=(4000, len(parts)))
    part, whole = (np.append(np.mean(each), np.array(each)[picks].mean(axis=1)) for each in (parts, wholes))
    percents = 100 * np.divide(part, whole, out=np.ones(len(part)), where=whole > 0)
    low, high = np.percentile(percents[1:], (2.5, 97.5))
    return float(percents[0]), float(low), float(high)


def _each_session(groups: Sequence[dict[str, _Run]]) -> list[dict[str, object]]:
    return [
        {"therapist": name, "group": group, "learning": learns, "session": number, **session._asdict()}
        for group, runs in enumerate(groups, 1)
        for name, run in runs.items()
        for learns, of_run in (("no", run.without), ("yes", run.learning))
        for number, session in enumerate(of_run, 1)
    ]


def _notes(figures: dict[str, dict[str, tuple[float, float, float]]], runs: int) -> list[str]:
    notes = [
        f"Simulated therapists, each with {runs} made-up groups of {sessions.SESSIONS} sessions. No person took part.",
        f"Overrides and gains are from session {_SETTLED + 1} on. Means, with 95% intervals.",
    ]
    for row, measures in figures.items():
        notes.append(f"{row.capitalize()}:")
        notes += [f"  {name}: {mean:.2f} ({low:.2f} to {high:.2f})" for name, (mean, low, high) in measures.items()]
    return notes


def _figure(groups: Sequence[dict[str, _Run]]) -> Figure:
    def series(name: str, therapists: Sequence[str], *, learns: bool) -> Series:
        def overrides(run: _Run) -> list[int]:
            return [each.overrides for each in (run.learning if learns else run.without)]

        by_group = np.mean([[overrides(group[each]) for each in therapists] for group in groups], axis=1)
        means, lows, highs = zip(*map(mean_with_interval, by_group.T.tolist()), strict=True)
        return Series(name, list(range(1, len(means) + 1)), means, (lows, highs))

    def panel(title: str, therapists: Sequence[str]) -> Panel:
        without = series("without learning", therapists, learns=False)
        return Panel(title, [without, series("with learning", therapists, learns=True)])

    panels = [panel("Tastes that preferences can express", tastes.EXPRESSIBLE), panel("All", tastes.THERAPISTS)]
    return Figure("Overrides by simulated therapists", "Session", "Overrides", panels)
