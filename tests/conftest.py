import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from rehabgym_gui.cli.system import require_qt
from rehabgym_gui.clinic.basics.input_error import InputError

try:
    require_qt(window=False)
except InputError as error:
    sys.exit(str(error))  # before pytest-qt fails to load Qt, and says less

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test touches the real user's settings or records."""
    monkeypatch.setenv("REHABGYM_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def quick_passwords(monkeypatch):
    """`bench records` measures the real cost of deriving a key."""
    monkeypatch.setattr("rehabgym_gui.clinic.records.store.keyring.ITERATIONS", 10)


@pytest.fixture(scope="session")
def supervisor(qapp):
    """One warm solver process for all tests that only need it to work."""
    from rehabgym_gui.planning.supervisor import Supervisor

    thread = Supervisor()
    thread.start()
    yield thread
    thread.shut_down()
