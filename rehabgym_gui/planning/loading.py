"""Loads the solver's libraries in a process of the app's own, and says what to do if they will not load."""

import importlib
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

from rehabgym_gui.clinic.basics.input_error import InputError

PREPARING = "Preparing the solver. This happens once, and takes up to a minute."
UNLOADABLE = "cannot be loaded"
_CP_SAT = "ortools.sat.python.cp_model"
_KERNEL_LOG = "solver.methods.auto.kernels.cache"


def import_libraries() -> None:
    _import_cp_sat_without_pandas()
    importlib.import_module("solver.methods.auto")


def require_libraries() -> None:
    """For a command: import them, or raise an `InputError` with the cause and the remedy."""
    try:
        import_libraries()
    except (ImportError, OSError) as error:
        raise InputError(f"The solver {unloadable(str(error))}") from None


def unloadable(cause: str) -> str:
    """What follows “The solver”."""
    if getattr(sys, "frozen", False):
        remedy = "Unpack the whole RehabGym folder again, and check that an antivirus has removed nothing from it."
    else:
        remedy = "Install RehabGym again: in a checkout, delete the .venv folder and run “python main.py”."
    if sys.platform == "win32":
        remedy += " If that does not help, install the latest Microsoft Visual C++ Redistributable (x64)."
    last_line = cause.strip().rpartition("\n")[2].rstrip(".")
    return f"{UNLOADABLE}: {last_line}. {remedy}"


def _import_cp_sat_without_pandas() -> None:
    """OR-Tools imports pandas for its `*_series` methods, which the solver never calls. The bundle has no pandas."""
    importlib.import_module("solver")  # on Windows, this loads the runtime that OR-Tools needs
    if "pandas" in sys.modules:
        importlib.import_module(_CP_SAT)
        return
    stand_in = sys.modules["pandas"] = ModuleType("pandas")
    vars(stand_in).update({name: type(name, (), {}) for name in ("Index", "Series")})
    try:
        importlib.import_module(_CP_SAT)
    finally:
        del sys.modules["pandas"]


class _FirstRecord(logging.Handler):
    def __init__(self, tell: Callable[[], object]) -> None:
        super().__init__()
        self._tell, self._told = tell, False

    def emit(self, _record: logging.LogRecord) -> None:
        if not self._told:
            self._told = True
            self._tell()


@contextmanager
def on_compiling(tell: Callable[[], object]) -> Iterator[None]:
    """Calls `tell` once, if a kernel has to be compiled meanwhile."""
    log, handler = logging.getLogger(_KERNEL_LOG), _FirstRecord(tell)
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
