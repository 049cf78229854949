"""Clock times are read in the light of the session."""

import datetime
import time

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import session_times
from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.reports import words
from tests.gyms import example


def read(start, text):
    gym = Gym.new(5).changed(start=start)
    return words.windows(gym, RobotEntry(id="r", unavailable=session_times.windows(gym, text)))


@pytest.mark.parametrize(
    ("start", "text", "right"),
    [
        ("14:00", "2:15-2:30", "14:15–14:30"),
        ("14:00", "2:45-3:00 pm", "14:45–15:00"),
        ("14:00", "215 to 1430; 2.45PM–3", "14:15–14:30, 14:45–15:00"),
        ("14:00", "02:15-02:30", "02:15–02:30"),
        ("11:30", "11:45-12:15 p.m.", "11:45–12:15"),
        ("12:30", "12:45-1:15", "12:45–13:15"),
        ("09:00", "930-945 and 9h50 till 10", "09:30–09:45, 09:50–10:00"),
        ("09:00", "Until 9:45", "09:00–09:45"),
        ("09:00", "from 9:30", "09:30–10:00"),
        ("09:00", "from 9:10 until 9:20, last 10 min", "09:10–09:20, 09:50–10:00"),
        ("09:00", "9:30 for 15 min", "09:30–09:45"),
        ("09:00", "8:30-9:10", "08:30–09:10"),
        ("09:00", "8-8:30", "08:00–08:30"),
        ("23:30", "23:50–00:10", "23:50–00:10"),
    ],
)
def test_windows(start, text, right):
    assert read(start, text) == right


@pytest.mark.parametrize("text", ["9:45-9:30", "09:45-09:30", "9:30", "-", "9:30-9:61", "until 8", "9:30-45", "soon"])
def test_what_is_no_window_is_refused(text):
    with pytest.raises(InputError):
        read("09:00", text)


def test_a_start_is_in_the_clinics_day():
    right = {"930": "09:30", "2:15": "14:15", "12": "12:00", "1400": "14:00", "06:30": "06:30", "6 am": "06:00"}
    assert {text: session_times.start_time(text) for text in right} == right


@pytest.fixture
def in_berlin():
    if not hasattr(time, "tzset"):
        pytest.skip("Windows cannot change a process's time zone")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("in_berlin")
@pytest.mark.parametrize(
    ("month", "day", "start", "shown"),
    [(3, 29, (1, 30), "03:10"), (10, 25, (2, 30), "02:10"), (3, 28, (1, 30), "02:10")],
)
def test_the_clock_is_right_across_a_change_of_the_clocks(month, day, start, shown):
    began = datetime.datetime(2026, month, day, *start)
    forty_minutes_on = began.timestamp() + 40 * 60
    gym = Gym.new(5).changed(start=f"{began:%H:%M}", everyone_minutes=0, robots=example().robots).with_plan(())
    late = session_clock.started(gym, forty_minutes_on, on_time=True)
    assert session_clock.elapsed(late, forty_minutes_on) == 40
    prompt = session_clock.started(gym, began.timestamp(), on_time=False)
    for each in (late, session_clock.paused(prompt, forty_minutes_on), gym.changed(date=began.date())):
        assert each.clock(8) == shown
    if month == 3:
        assert session_times.minutes_into(late, shown) == 40
