"""Keeps compiled kernels on disk, in Numba's format but in folders of our choosing.

Numba's own choice will not do. It cannot read from a folder that it cannot write to. And it probes each folder with
`tempfile`, which on Windows retries for about a day where writing is denied (CPython issue 66305).
"""

import contextlib
import hashlib
import logging
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import platformdirs
from numba.core import caching

_BESIDE_THE_CODE = Path(__file__).with_name("__pycache__")
_DARWIN_RELEASE = re.compile(r"(?<=-darwin)[\d.]+")


def usual_folders() -> list[Path]:
    """A kernel is read from the first folder that has it, and written to the first that takes it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "rehabgym"]
    return [_BESIDE_THE_CODE, platformdirs.user_cache_path("RehabGym-solver", False)]


class KernelCache(caching.NullCache):
    """A cache that is missing, damaged or cannot be written costs a compilation, and never a plan."""

    def __init__(self, function: Callable[..., object], version: str, folders: Sequence[Path]) -> None:
        self._caches = {folder: _numba_cache(function, version, folder) for folder in folders}
        self._sealed = _BESIDE_THE_CODE if getattr(sys, "frozen", False) else None
        """Writing inside a Mac app would break its seal."""

    def load_overload(self, signature: object, context: object) -> object:
        for folder, cache in self._caches.items():
            try:
                if (compiled := cache.load_overload(signature, context)) is not None:
                    return compiled
            except Exception:  # a damaged pickle can raise anything
                if folder != self._sealed:
                    with contextlib.suppress(OSError):
                        cache.flush()
        logging.getLogger(__name__).info("Compiling a kernel")
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        for folder, cache in self._caches.items():
            if folder == self._sealed:
                continue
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


class _CheckedFiles(caching.IndexDataCacheFile):
    """Keeps a digest with each kernel. Numba would run damaged machine code, and crash at every start."""

    def save(self, key: object, data: object) -> None:
        content = self._dump(data)  # type: ignore[no-untyped-call]
        super().save(key, (hashlib.sha256(content).digest(), content))  # type: ignore[no-untyped-call]

    def load(self, key: object) -> object:
        digest, content = super().load(key) or (b"", b"")  # type: ignore[no-untyped-call]
        return pickle.loads(content) if hashlib.sha256(content).digest() == digest else None


def _numba_cache(function: Callable[..., object], version: str, folder: Path) -> Any:
    class Format(caching.CompileResultCacheImpl):
        _locator_classes: Any = (_Locator(version, folder),)

    class Cache(caching.FunctionCache):
        _impl_class = Format

        def _index_key(self, signature: object, codegen: object) -> object:
            """Machine code does not depend on the release of macOS, though Numba's key does."""
            _, (triple, *processor), code = super()._index_key(signature, codegen)  # type: ignore[no-untyped-call]
            return signature, (_DARWIN_RELEASE.sub("", triple), *processor), code

    cache: Any = Cache(function)  # type: ignore[no-untyped-call]
    cache._cache_file = _CheckedFiles(str(folder), cache._impl.filename_base, version)  # type: ignore[no-untyped-call]
    return cache
