"""How the kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.methods.auto.kernels.cache import KernelCache, usual_folders

Function = TypeVar("Function", bound=Callable[..., object])

variable = cast(Callable[[int], int], np.int64)
"""Wraps a constant argument, for which Numba would otherwise compile a version of its own."""

_SETTINGS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
"""Without Numba's runtime a kernel cannot allocate, and so need not count references to its arrays."""
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_VERSION = hashlib.sha256(_SOURCES).hexdigest()[:8]
"""Of all the kernels' files: Numba itself would not notice a change to a step in another file."""


def kernel(function: Function) -> Function:
    """For a loop that Python calls. It is compiled on first use, and kept on disk where that is possible."""
    dispatcher: Any = numba.njit(**_SETTINGS)(function)
    dispatcher._cache = KernelCache(function, _VERSION, usual_folders())
    return cast(Function, dispatcher)


def step(function: Function) -> Function:
    """For a part of a kernel, which Python cannot call."""
    return cast(Function, numba.njit(**_SETTINGS | {"no_cpython_wrapper": True})(function))
