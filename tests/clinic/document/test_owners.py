from collections import Counter

import pytest

from rehabgym_gui.clinic.document import limits, owners
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.owners import Owner


@pytest.mark.parametrize("kind", [Gym, RobotEntry, PatientEntry, SkillEntry])
def test_each_field_has_exactly_one_owner(kind):
    assert Counter(field for topic in owners.TABLE[kind] for field in topic.fields) == Counter(list(kind.model_fields))


def test_each_field_that_the_limits_own_is_compared_as_a_limit():
    skill = SkillEntry(c2=1, c3=9)
    plain = PatientEntry(id="p", max_block_minutes=20, skills={"Arm": skill})
    values = {"avoid": ("r",), "precautions": "Falls"}
    for field in owners.fields(PatientEntry, Owner.LIMITS):
        assert limits.of(plain.changed(**{field: values.get(field, 3)})) != limits.of(plain), field
    for field in owners.fields(SkillEntry, Owner.LIMITS):
        assert limits.of(plain.changed(skills={"Arm": skill.changed(**{field: 3})})) != limits.of(plain), field
