"""The courses' outcomes, with their 95% intervals."""

from statistics import fmean

from solver.study.course.group import DAYS, WEEKS, draw_group
from solver.study.course.policies import POLICIES
from solver.study.course.simulating import Course, Outcome
from solver.study.report import Figure, Panel, Report, Series, Track, mean_with_interval

_REFERENCE = "a simple rota"
_IN_WORDS = {
    "gain_per_patient": "gain per patient (% of scale)",
    "doses_met_percent": "weekly doses met (%)",
    "minutes_per_patient": "minutes per patient",
    "least_gain": "the worst-off patient's gain (% of scale)",
    "least_minutes": "the worst-off patient's minutes",
    "skills_never_trained_percent": "skills never trained (%)",
}


def evaluate(time_limit: float, runs: int, track: Track) -> Report:
    outcomes: dict[str, list[Outcome]] = {name: [] for name in POLICIES}
    for seed in track(range(runs), "Courses"):
        group = draw_group(seed)
        for name, make_policy in POLICIES.items():
            outcomes[name].append(Course(group).run(make_policy(), time_limit))
    each_course: list[dict[str, object]] = [
        {"policy": name, "group": number, **outcome._asdict()}
        for name, of_policy in outcomes.items()
        for number, outcome in enumerate(of_policy, 1)
    ]
    tables = {"course": _summary(outcomes), "course-groups": each_course}
    return Report(tables, {"course": _figure(outcomes, runs)}, _notes(outcomes, runs))


def _values(outcomes: list[Outcome], measure: str) -> list[float]:
    return [getattr(outcome, measure) for outcome in outcomes]


def _differences(outcomes: dict[str, list[Outcome]], policy: str, measure: str) -> list[float]:
    """Group by group, against the rota."""
    pairs = zip(_values(outcomes[policy], measure), _values(outcomes[_REFERENCE], measure), strict=True)
    return [value - reference for value, reference in pairs]


def _summary(outcomes: dict[str, list[Outcome]]) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for measure in Outcome._fields:
        for policy, of_policy in outcomes.items():
            own = mean_with_interval(_values(of_policy, measure))
            beyond = mean_with_interval(_differences(outcomes, policy, measure))
            columns = "mean", "low_95", "high_95", "over_rota", "over_rota_low_95", "over_rota_high_95"
            rows.append({"measure": measure, "policy": policy, **dict(zip(columns, (*own, *beyond), strict=True))})
    return rows


def _notes(outcomes: dict[str, list[Outcome]], runs: int) -> list[str]:
    notes = [f"{runs} made-up groups, {len(DAYS)} sessions a week for {WEEKS} weeks. Means, with 95% intervals."]
    for policy, of_policy in outcomes.items():
        notes.append(f"{policy.capitalize()}:")
        for measure, words in _IN_WORDS.items():
            mean, low, high = mean_with_interval(_values(of_policy, measure))
            notes.append(f"  {words}: {mean:.1f} ({low:.1f} to {high:.1f})")
        if policy != _REFERENCE:
            usual = fmean(_values(outcomes[_REFERENCE], "gain_per_patient"))
            percents = [100 * each / usual for each in _differences(outcomes, policy, "gain_per_patient")]
            mean, low, high = mean_with_interval(percents)
            notes.append(f"  gain against the rota: {mean:+.1f}% ({low:+.1f} to {high:+.1f})")
    return notes


def _figure(outcomes: dict[str, list[Outcome]], runs: int) -> Figure:
    ranks = list(range(1, runs + 1))
    panels = [
        Panel(
            _IN_WORDS[measure].capitalize(),
            [Series(policy, ranks, sorted(_values(of_policy, measure))) for policy, of_policy in outcomes.items()],
        )
        for measure in ("gain_per_patient", "doses_met_percent", "minutes_per_patient", "least_gain")
    ]
    return Figure("Six-week courses, simulated", "Groups, from the lowest to the highest", "", panels)
