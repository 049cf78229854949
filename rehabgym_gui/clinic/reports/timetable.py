"""A gym's plan, ready to be drawn, printed or listed."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym, SavedPlan
from rehabgym_gui.clinic.reports import amounts, limit_words, names, supervision, words
from rehabgym_gui.clinic.reports.block_ends import real_handovers
from solver.model.objectives import gains
from solver.model.plan import Block, Plan, by_patient, in_order
from solver.model.rules import UNFINISHED, Violation, check, shortfalls
from solver.model.switches import Switch, handovers, switches
from solver.model.visits import appointments_of, visit_of, whole_steps

_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Timetable:
    """A checked plan with the gym that it was made for."""

    gym: Gym
    plan: SavedPlan
    outdated: bool = False
    unfinished: tuple[Violation, ...] = ()
    """The rules that blocks placed by hand do not meet yet. Until they meet all, they are only pins and not a plan."""
    breaches: str = ""
    """Describes the safety limits that were set after an outdated plan was made, and that it breaks."""

    @classmethod
    def of(cls, gym: Gym) -> "Timetable | None":
        if gym.by_hand and not gym.current_plan:
            broken = check(gym.problem, gym.pins)
            if broken and all(each.rule.kind in UNFINISHED for each in broken):
                return cls(gym, SavedPlan(blocks=gym.pins), unfinished=broken)
        if gym.plan and gym.plan.gym:
            return cls(gym.plan.gym, gym.plan, outdated=True, breaches=limit_words.breaches(gym))
        return cls(gym, gym.plan) if gym.plan else None

    @property
    def current(self) -> bool:
        return not self.outdated and not self.unfinished

    @property
    def editable(self) -> bool:
        return not self.outdated and bool(self.gym.patients and self.gym.robots)

    def with_initials(self) -> "Timetable":
        """Return the timetable with initials for names.

        Namesakes lose their tags, since a tag may be a chart number.
        """
        shown = names.initials([patient.plain_name for patient in self.gym.patients])
        patients = tuple(
            patient.changed(name=name, tag="", identifier="")
            for patient, name in zip(self.gym.patients, shown, strict=True)
        )
        return replace(self, gym=self.gym.changed(patients=patients))

    @cached_property
    def blocks(self) -> Plan:
        return in_order(self.plan.blocks)

    @cached_property
    def of_patient(self) -> dict[str, list[Block]]:
        """Every patient's blocks, in the gym's order of patients."""
        found = by_patient(self.blocks)
        return {patient.id: found.get(patient.id, []) for patient in self.gym.patients}

    @cached_property
    def switches(self) -> tuple[Switch, ...]:
        return switches(self.blocks)

    @cached_property
    def handovers(self) -> tuple[Switch, ...]:
        """The handovers that are made for the successor's sake, and any that the therapist has accepted."""
        shown = {*real_handovers(self.gym.problem, self.blocks), *self.accepted}
        return tuple(each for each in handovers(self.blocks) if each in shown)

    @cached_property
    def moves(self) -> tuple[Switch, ...]:
        """The switches and the handovers: all that there is to review."""
        return tuple(sorted((*self.switches, *self.handovers)))

    @cached_property
    def upcoming(self) -> tuple[Switch, ...]:
        """The moves ahead, in the order in which they next need the therapist."""
        now = self.gym.problem.now
        ahead = (switch for switch in self.moves if switch.start >= now)
        return tuple(sorted(ahead, key=lambda switch: switch.leave if switch.leave >= now else switch.start))

    @cached_property
    def accepted(self) -> frozenset[Switch]:
        return frozenset(decision.switch for decision in self.gym.decisions if not decision.rejects)

    @cached_property
    def after_accepted(self) -> frozenset[Block]:
        """The blocks that an accepted move leads to."""
        starts = {(switch.arriving, switch.start) for switch in self.accepted}
        return frozenset(block for block in self.blocks if (block.patient, block.start) in starts)

    @cached_property
    def unreviewed(self) -> tuple[Switch, ...]:
        return tuple(switch for switch in self.upcoming if switch not in self.accepted)

    @cached_property
    def gains(self) -> dict[str, float]:
        return gains(self.gym.problem, self.blocks)

    @property
    def total_gain(self) -> float:
        return sum(self.gains.values())

    def gain_of(self, block: Block) -> float:
        return self.gym.problem.gain_of(block)

    def points_of(self, block: Block) -> float:
        """A block's gain in its scale's points."""
        return self.gym.scale(self.gym.skill_of(block)).points(self.gain_of(block))

    def minutes_of(self, patient: str) -> float:
        return self.gym.trained_minutes(self.of_patient[patient])

    def absences(self, patient: str) -> list[tuple[int, int]]:
        """The steps in which a patient is away, or has not come yet, or has left."""
        problem, (comes, leaves) = self.gym.problem, self.stay(patient)
        return [(0, comes), (leaves, problem.steps), *problem.patient[patient].unavailable]

    def stay(self, patient: str) -> tuple[int, int]:
        """The steps of a patient's visit, or of the appointment that this plan has chosen."""
        problem, appointment = self.gym.problem, self.appointments.get(patient)
        return whole_steps(problem, appointment) if appointment else visit_of(problem, patient)

    @cached_property
    def appointments(self) -> dict[str, tuple[float, float]]:
        """The times in steps that this plan has chosen for the patients whose appointments are still open."""
        return appointments_of(self.gym.problem, self.blocks)

    def is_first_time(self, block: Block) -> bool:
        return block.robot in self.gym.patient[block.patient].first_time

    def notes_on(self, block: Block) -> list[str]:
        """What whoever sets the patient up must know."""
        return ["first time"] * self.is_first_time(block) + self.cautions_on(block)

    def cautions_on(self, block: Block) -> list[str]:
        notes = {
            "stay beside them": supervision.needs_someone_beside(self.gym, block),
            "low score: safe alone?": (block.patient, self.gym.skill_of(block)) in self._low_scores,
        }
        return [note for note, applies in notes.items() if applies]

    def unanswered(self) -> str:
        """Name those who train with a low score, while nobody has said whether someone must be beside them."""
        blocks = (each for each in self.blocks if (each.patient, self.gym.skill_of(each)) in self._low_scores)
        who = words.listing(list(dict.fromkeys(self.gym.patient[block.patient].label for block in blocks)))
        return who and f"Nobody is planned beside {who}, whose gait or balance score is low. Is that safe?"

    @cached_property
    def _low_scores(self) -> set[tuple[str, str]]:
        return {(low.patient, low.skill) for low in supervision.unanswered(self.gym)}

    def scores_of(self, block: Block) -> str:
        """Describe a block's predicted effect, such as `Arm +0.21 points, from 24 of 66`."""
        skill = self.gym.skill_of(block)
        scale = self.gym.scale(skill)
        before = round(scale.points(self.gym.problem.curve_of(block).level(0)), 1)
        return f"{skill} {amounts.points(self.points_of(block))}, from {before:g} of {scale.max:g}"

    def gains_in_words(self, blocks: Iterable[Block]) -> str:
        """Describe one patient's gains, such as `Arm +0.21, Hand +0.12 points`. Points of two scales do not add up."""
        gained = points_by_skill(self.gym, blocks)
        listed = ", ".join(f"{skill} {amounts.signed(points)}" for skill, points in gained.items())
        return f"{listed} points" if gained else "no training"

    def quality(self) -> str:
        """How good the plan is known to be. It is called the best possible only with a proof."""
        gym, plan = self.gym, self.plan
        if plan.proven and not self.short_for_the_week:
            given = ["your decisions"] if gym.pins or gym.decisions or gym.removed else []
            given += ["your preferences"] if gym.has_preferences else []
            given += ["the week’s doses"] if gym.problem.wished_minima else []
            return "Best possible plan" + (f" with {words.listing(given)}" if given else "")
        if self.short_for_the_week or plan.bound is None or plan.objective is None or plan.objective <= 0:
            return "" if gym.progress else "Keeps every rule. A better plan may exist"
        short = (plan.bound - plan.objective) / plan.bound
        preferring = " with your preferences" if gym.has_preferences else ""
        return f"Within {max(1, math.ceil(short * 1000)) / 10:g}% of the best possible{preferring}"

    def left_out(self) -> str:
        """Return a sentence that names the patients without training, or "" if there are none."""
        without = []
        for patient in self.gym.patients:
            if not self.of_patient[patient.id]:
                curves = [entry.curve for name, entry in patient.skills.items() if name in self.gym.skills]
                why = " (already at the ceiling)" if all(map(scores.at_ceiling, curves)) else ""
                why = " (comes outside the session)" if self.stay(patient.id)[0] == self.gym.steps else why
                without.append(patient.label + (why if curves else _why_no_skill(self.gym, patient)))
        return f"No training for {words.listing(without)}." if without else ""

    @property
    def can_include_everyone(self) -> bool:
        """Whether someone with a score for today's robots is left out, in a gym that does not ask for a share."""
        gym = self.gym
        left_out = (patient for patient in gym.patients if not self.of_patient[patient.id])
        return not gym.everyone_minutes and any(patient.skills.keys() & gym.skills for patient in left_out)

    def lowered_share(self) -> str:
        """Return a sentence if everyone's share is less than the gym asks for, or else ""."""
        gym, share = self.gym, self.plan.share
        if gym.by_hand:
            short = [each.label for each in self.below_the_minutes_for_everyone()]
            asked = f"the {gym.everyone_minutes:g} minutes asked for everyone"
            return f"Less than {asked}: {words.listing(short)}." if short else ""
        if share is None or share.steps >= gym.problem.everyone_steps:
            return ""
        why = "that does not fit" if self.plan.proven else "no plan was found in which that fits"
        return f"Not everyone trains for {gym.everyone_minutes:g} minutes{'' if gym.progress else f': {why}'}."

    def below_the_minutes_for_everyone(self) -> list[PatientEntry]:
        """Those who train less than the gym asks for, though no maximum of their own says so."""
        asked = self.gym.everyone_minutes
        short = (each for each in self.gym.patients if 0 < self.minutes_of(each.id) < asked)
        return [each for each in short if each.max_minutes is None or each.max_minutes >= asked]

    def without_room_for_the_share(self) -> str:
        """Name those for whom the minutes for everyone do not fit, unless `lowered_share` covers them."""
        gym, short = self.gym, self.below_the_minutes_for_everyone()
        if gym.progress or not short or self.lowered_share():
            return ""
        who = words.listing([f"{each.label} ({self.minutes_of(each.id):g})" for each in short[:_MOST_NAMED]])
        more = f", nor for {len(short) - _MOST_NAMED} more" if short[_MOST_NAMED:] else ""
        return f"{gym.everyone_minutes:g} minutes do not fit for {who}{more}."

    @cached_property
    def short_for_the_week(self) -> dict[tuple[str, str], float]:
        """The minutes that the week's plan counts on and this plan does not give, by patient and skill."""
        return short_for_the_week(self.gym, self.blocks)

    def _week_warning(self) -> str:
        lacking = [
            f"{self.gym.patient[patient].label} by {minutes:g} min of {skill}"
            for (patient, skill), minutes in self.short_for_the_week.items()
        ]
        named = [*lacking[:4], f"{len(lacking) - 4} more"] if lacking[4:] else lacking
        return f"Short of the week’s plan: {words.listing(named)}. See Week." if named else ""

    def warning(self) -> str:
        """Return the warnings that a therapist must not overlook."""
        if self.breaches:
            return self.breaches
        if self.unfinished:
            more = f" And {len(self.unfinished) - 2} more." * (len(self.unfinished) > 2)
            return " ".join(words.violation(self.gym, each) for each in self.unfinished[:2]) + more
        short = (
            f"{words.rule(self.gym, each.rule)}, and can now get only {steps * self.gym.step_minutes:g} minutes."
            for each in shortfalls(self.gym.problem, self.blocks)
            for steps in [self.gym.trained_steps(each.blocks)]
        )
        return " ".join(filter(None, [*islice(short, 4), self.lowered_share(), self.left_out(), self._week_warning()]))

    def heading(self) -> str:
        return f"Session plan {self.gym.span(0, self.gym.steps)}"

    def draft_mark(self, separator: str = " ") -> str:
        return f"DRAFT: {words.counted_moves(self.unreviewed)}{separator}not reviewed" if self.unreviewed else ""

    def reviewed(self) -> str:
        if self.unreviewed:
            return f"{words.counted_moves(self.unreviewed)} not reviewed yet"
        return "Every switch is reviewed" if self.upcoming else ""


def _why_no_skill(gym: Gym, patient: PatientEntry) -> str:
    has_scores = patient.other_skills.keys() & gym.skills
    return " (no skill is ticked)" if has_scores else " (no scores for today’s robots)"


def points_by_skill(gym: Gym, blocks: Iterable[Block]) -> dict[str, float]:
    """The predicted gain of one patient's blocks, in the points of each skill's scale."""
    gained: dict[str, float] = {}
    for block in blocks:
        skill = gym.skill_of(block)
        gained[skill] = gained.get(skill, 0) + gym.scale(skill).points(gym.problem.gain_of(block))
    return gained


def short_for_the_week(gym: Gym, blocks: Iterable[Block]) -> dict[tuple[str, str], float]:
    given = minutes_by_skill(gym, blocks)
    lacking = {
        (patient, skill): round(gym.patient[patient].week_part(skill).minutes - given.get((patient, skill), 0), 6)
        for patient, skill in gym.problem.wished_minima
    }
    return {key: minutes for key, minutes in lacking.items() if minutes > 0}


def minutes_by_skill(gym: Gym, blocks: Iterable[Block]) -> dict[tuple[str, str], float]:
    """Return the minutes that the blocks train, by patient and skill."""
    steps: Counter[tuple[str, str]] = Counter()
    for block in blocks:
        steps[block.patient, gym.skill_of(block)] += gym.problem.trained_steps(block)
    return {key: count * gym.step_minutes for key, count in steps.items()}
