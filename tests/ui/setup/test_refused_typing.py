"""What is refused may be a safety limit, so the refusal must be seen."""

import pytest

from tests.gyms import made_up


def type_a_robot_to_avoid(user, text):
    user.window.document.open(made_up(2, 2, 12), "Gym")
    user.press("Ctrl+1")
    user.tab(user.setup.pages.tabBar(), 1)
    sheet = user.setup.patients.sheet
    user.cell(sheet, 0, [each.title for each in sheet.cells.columns].index("Must avoid"))
    user.type(text)


@pytest.mark.parametrize(
    "leave",
    [
        lambda user: user.tab(user.setup.pages.tabBar(), 2),
        lambda user: user.tab(user.window.workspace.header.tabs, 1),
        lambda user: user.press("Ctrl+2"),
        lambda user: user.press("Ctrl+PgDown"),
        lambda user: user.press("F6"),
        lambda user: user.press("F7"),
        lambda user: user.window.show_records(),
        lambda user: user.click("Plan session"),
    ],
)
@pytest.mark.parametrize("ending", ["", "\n"])
def test_a_refusal_is_not_left_behind_unseen(user, leave, ending):
    type_a_robot_to_avoid(user, "Treadmill" + ending)
    leave(user)
    assert "There is no robot called “Treadmill”" in user.reads()


def test_a_skill_stands_for_its_robots_and_the_click_goes_on(user):
    robot = made_up(2, 2, 12).robots[1]
    type_a_robot_to_avoid(user, robot.skill.upper())
    user.tab(user.setup.pages.tabBar(), 2)
    assert (user.gym.patients[0].avoid, user.setup.pages.currentIndex()) == ((robot.id,), 2)
