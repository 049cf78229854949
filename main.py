"""Runs RehabGym from a checkout.

    python main.py [ARGUMENTS]              the app, or one of its commands
    python main.py test [PYTEST ARGUMENTS]  the tests
    python main.py bundle                   builds dist/RehabGym, which needs no Python

The first run makes a private environment in `.venv`. It counts as ready only once its stamp is written,
so a set-up that was interrupted starts afresh. This file must load in an old Python too, to say that it is too old.
"""

from __future__ import annotations

import hashlib
import os
import platform
import stat
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "rehabgym-ready"
PREPARE_SOLVER = [str(PYTHON), "-P", "-m", "rehabgym_gui.planning.preparing"]
PROCESSORS = ("x86_64", "amd64", "arm64", "aarch64")


class System(NamedTuple):
    python: tuple[int, ...]
    name: str
    """As `sys.platform`."""
    processor: str
    """The one that this Python was built for."""
    release: tuple[int, ...]
    """Of macOS, or of glibc on Linux. Empty where there is none."""
    free_threaded: bool = False


def this_system() -> System:
    release, processor = "", platform.machine().lower()
    if sys.platform == "win32":
        processor = sysconfig.get_platform().rpartition("-")[2]  # an x64 Python also runs on an ARM laptop
    elif sys.platform == "darwin":
        release = platform.mac_ver()[0]
    elif platform.libc_ver()[0] == "glibc":
        release = platform.libc_ver()[1]
    return System(
        python=tuple(sys.version_info[:2]),
        name=sys.platform,
        processor=processor if sys.maxsize > 2**32 else "32-bit",
        release=tuple(int(part) for part in release.split(".")[:2] if part.isdigit()),
        free_threaded=bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    )


def obstacle(system: System) -> str:
    """Why the libraries cannot be installed here, and the way out. Empty if they can."""
    command = "py -3.13 main.py" if system.name == "win32" else "python3.13 main.py"
    way_out = f"Install the usual 64-bit Python 3.13 beside it, and run: {command}"
    if not (3, 11) <= system.python <= (3, 14):
        return f"RehabGym needs Python 3.11 to 3.14, and this is {system.python[0]}.{system.python[1]}. {way_out}"
    if system.processor == "32-bit" or system.free_threaded:
        return f"RehabGym cannot use a {'free-threaded' if system.free_threaded else '32-bit'} Python. {way_out}"
    if system.name == "win32" and system.processor == "arm64":
        return "RehabGym cannot use an ARM64 Python on Windows. Install the x64 Python 3.13, which Windows 11 runs too."
    if system.name == "darwin" and (11,) <= system.release < (14,):  # an older build of Python calls them all 10.16
        return f"RehabGym needs macOS 14 or newer, and this is {system.release[0]}. Update macOS, or use another Mac."
    if system.name == "darwin" and system.release < (10, 16):
        return "RehabGym needs macOS 14 or newer. Update macOS, or use another Mac."
    if system.name == "darwin" and system.processor == "x86_64" and system.python > (3, 13):
        return f"On an Intel Mac, RehabGym needs Python 3.11 to 3.13. {way_out}"
    if system.name == "linux" and system.release < ((2, 39) if system.processor == "aarch64" else (2, 34)):
        return "RehabGym needs a Linux with glibc 2.34 or newer, or 2.39 on ARM. Use one such as Ubuntu 24.04."
    if system.name not in ("win32", "darwin", "linux") or system.processor not in PROCESSORS:
        return f"RehabGym cannot run on {system.name} {system.processor}. Use Windows, macOS or Linux on x64 or ARM64."
    return ""


def environment_runs() -> bool:
    """Its files outlast the Python that it was made from, so only starting it can tell."""
    try:
        return subprocess.run([PYTHON, "-I", "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def install(extra: str) -> None:
    """Without `--prefer-binary`, an Intel Mac would try to build the newest Numba."""
    command = [str(PYTHON), "-m", "pip", "install", "--prefer-binary", "--editable", f"{ROOT}[{extra}]"]
    subprocess.run(command, check=True, stdout=sys.stderr)


def set_up() -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    sound = STAMP.exists() and environment_runs()
    if sound and STAMP.read_text() == wanted:
        return
    if sys.prefix == str(ENVIRONMENT):
        sound = True  # this very Python lives there, so it must not be cleared away
    if not sound and obstacle(this_system()):
        sys.exit(obstacle(this_system()))
    print("Setting up RehabGym in .venv. This needs the internet once, and takes a few minutes.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    if not sound:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    install("test")
    STAMP.write_text(wanted)
    subprocess.run(PREPARE_SOLVER)  # if it fails it says why, and all but planning still works


def unhide_environment() -> None:
    """iCloud marks what is under `.venv` as hidden. Python then skips `.pth` files, and Qt its plug-ins."""
    samples = [STAMP, *ENVIRONMENT.glob("lib/*/site-packages/*.pth")]
    if any(getattr(path.stat(), "st_flags", 0) & stat.UF_HIDDEN for path in samples):
        subprocess.run(["chflags", "-R", "nohidden", ENVIRONMENT])


def command_for(arguments: list[str]) -> list[str]:
    """Gets ready what the command needs beyond the environment."""
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        subprocess.run(PREPARE_SOLVER)  # or each test process would compile it, within some test's time
        return [str(PYTHON), "-m", "pytest", "--numprocesses", "2", "--dist", "worksteal", *arguments[1:]]
    if arguments[:1] == ["bundle"]:
        install("bundle")
        return [str(PYTHON), "-P", "-m", "rehabgym_gui.bundling", *arguments[1:]]
    return [str(PYTHON), "-P", "-m", "rehabgym_gui", *arguments]


def main(arguments: list[str]) -> int:
    # The project is then found even where Python skips the editable install's `.pth` file.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    try:
        set_up()
        unhide_environment()
        command = command_for(arguments)
    except (OSError, subprocess.CalledProcessError, KeyboardInterrupt) as error:
        hint = "\nOn Debian or Ubuntu: sudo apt-get install -y python3-venv" if "ensurepip" in str(error) else ""
        sys.exit(f"The set-up did not finish. Run this again to retry. {error}{hint}")
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that a signal for the launcher reaches the app
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
