"""Random edits, decisions, undos and re-plans, through the real document, planner and solver process."""

import contextlib

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import chart_edits, setup_edits, verdicts
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from solver import Block, check
from solver.model.switches import decide
from tests.gyms import made_up

pick = st.integers(0, 50)


def test_the_plan_always_keeps_the_rules_and_the_decisions(qtbot, supervisor):
    document = Document()
    planner, seen = Planner(document, supervisor), set()

    def settle():
        qtbot.waitUntil(lambda: not planner.busy, timeout=90_000)

    class Therapist(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            document.open(made_up(3, 3, 8, exits=(0,)), "")
            self.plan(True)

        @property
        def table(self):
            table = Timetable.of(document.gym)
            return table if table and table.current else None

        @rule(wait=st.booleans())
        def plan(self, wait):
            planner.plan()
            if wait:
                settle()

        @rule(which=pick, verdict=st.sampled_from(["accept", "stay", "avoid", "rest"]))
        def judge(self, which, verdict):
            if self.table and (open_ones := self.table.unreviewed):
                decision = decide(verdict, open_ones[which % len(open_ones)], self.table.blocks)
                planner.override("", verdicts.decide(document.gym, [decision]))
                settle()

        @rule(who=pick, robot=pick, start=st.integers(0, 5), steps=st.integers(1, 3))
        def place(self, who, robot, start, steps):
            with contextlib.suppress(InputError):
                planner.override(
                    "", chart_edits.place(document.gym, [], [Block(f"p{who % 3}", f"r{robot % 3}", start, steps)])
                )

        @rule(which=pick)
        def delete(self, which):
            if self.table and (blocks := self.table.blocks):
                planner.override("", chart_edits.delete(document.gym, blocks[which % len(blocks)]))
                settle()

        @rule(most=st.sampled_from([None, 20, 30]))
        def limit(self, most):
            document.edit("", setup_edits.change_patient(document.gym, "p0", max_minutes=most))

        @rule(back=st.booleans())
        def undo_or_redo(self, back):
            (document.history.undo if back else document.history.redo)()

        @invariant()
        def holds(self):
            gym = document.gym
            assert gym_file.loads(gym_file.dumps(gym), "").gym == gym
            if table := self.table:
                assert not check(gym.problem, table.blocks)
                moves = {(switch.patient, switch.source, switch.target) for switch in table.switches}
                for made in gym.decisions:
                    seen.add(made.rejects)
                    move = made.switch.patient, made.switch.source, made.switch.target
                    assert move not in moves if made.rejects else made.switch in table.moves

    run_state_machine_as_test(Therapist, settings=settings(max_examples=12, stateful_step_count=20))
    settle()
    assert seen == {True, False}
