"""The names and places that the build, its recipe and the built program share."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
DIST = ROOT / "dist"
WORK = ROOT / "build" / "bundle"
KERNELS = WORK / "kernels" / "rehabgym"
SELF_TEST = "--self-test"
PORTABLE_CODE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
"""Kernels compiled for a family's generic processor run on all of its processors, so they can be shipped."""


def built() -> Path:
    return DIST / ("RehabGym.app" if sys.platform == "darwin" else "RehabGym")


def command_line() -> Path:
    """Return the program for the command line. Windows needs a second one, as a program has a console or has none."""
    programs = {"win32": "rehabgym-cli.exe", "darwin": "Contents/MacOS/RehabGym"}
    return built() / programs.get(sys.platform, "RehabGym")
