"""Keeps compiled kernels on disk, in Numba's format but in folders of our choosing.

Numba's own choice will not do. It cannot read from a folder that it cannot write to. And it probes each folder with
`tempfile`, which on Windows retries for about a day where writing is denied (CPython issue 66305).
"""

import contextlib
import logging
import os
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import platformdirs
from numba.core import caching


def usual_folders() -> list[Path]:
    """A kernel is read from the first folder that has it, and written to the first that takes it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "rehabgym"]
    return [Path(__file__).with_name("__pycache__"), platformdirs.user_cache_path("RehabGym-solver", False)]


class KernelCache(caching.NullCache):
    """A cache that is missing, damaged or cannot be written costs a compilation, and never a plan."""

    def __init__(self, function: Callable[..., object], version: str, folders: Sequence[Path]) -> None:
        self._caches = {folder: _numba_cache(function, version, folder) for folder in folders}

    def load_overload(self, signature: object, context: object) -> object:
        for cache in self._caches.values():
            try:
                if (compiled := cache.load_overload(signature, context)) is not None:
                    return compiled
            except Exception:  # a damaged pickle can raise anything
                with contextlib.suppress(OSError):
                    cache.flush()
        logging.getLogger(__name__).info("Compiling a kernel")
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        for folder, cache in self._caches.items():
            with contextlib.suppress(Exception):
                _try_writing(folder)  # on Windows, Numba would hide a refusal
                cache.save_overload(signature, compiled)
                return


def _try_writing(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    probe = folder / uuid.uuid4().hex
    probe.touch()
    probe.unlink()


class _Locator:
    """What Numba asks about a cache's place. Only the kernels' sources decide whether it is fresh."""

    def __init__(self, version: str, folder: Path) -> None:
        self._version, self._folder = version, folder

    def from_function(self, _function: object, _file: str) -> "_Locator":
        return self

    def ensure_cache_path(self) -> None:
        """`KernelCache` has done so."""

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._version

    def get_disambiguator(self) -> str:
        return self._version


def _numba_cache(function: Callable[..., object], version: str, folder: Path) -> Any:
    class Format(caching.CompileResultCacheImpl):
        _locator_classes: Any = (_Locator(version, folder),)

    class Cache(caching.FunctionCache):
        _impl_class = Format

    return Cache(function)  # type: ignore[no-untyped-call]
