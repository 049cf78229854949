"""The names and places that the build, its recipe and the built program share."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
DIST = ROOT / "dist"
WORK = ROOT / "build" / "bundle"
KERNELS = WORK / "kernels" / "rehabgym"
SELF_TEST = "--self-test"
PORTABLE_CODE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
"""Kernels for the plainest processor of the family run on all of them, and so can be shipped compiled."""


def built() -> Path:
    return DIST / ("RehabGym.app" if sys.platform == "darwin" else "RehabGym")


def command_line() -> Path:
    """On Windows, a program has either a console or none, so there are two."""
    programs = {"win32": "rehabgym-cli.exe", "darwin": "Contents/MacOS/RehabGym"}
    return built() / programs.get(sys.platform, "RehabGym")
