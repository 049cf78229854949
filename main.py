"""Runs RehabGym from a checkout: `python main.py [ARGUMENTS]`, or `python main.py test [PYTEST ARGUMENTS]`.

The first run makes a private environment in `.venv`. It counts as ready only once its stamp is written,
so a set-up that was interrupted starts afresh.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "rehabgym-ready"


def set_up() -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    sound = PYTHON.exists() and STAMP.exists()
    if sound and STAMP.read_text() == wanted:
        return
    if sys.prefix == str(ENVIRONMENT):
        sound = True  # this very Python lives there, so it must not be cleared away
    print("Setting up RehabGym in .venv. This needs the internet once, and takes a few minutes.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    if not sound:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    subprocess.run([PYTHON, "-m", "pip", "install", "--editable", f"{ROOT}[test]"], check=True, stdout=sys.stderr)
    print("Compiling the solver…", file=sys.stderr)
    subprocess.run([PYTHON, "-c", "from solver.solving.session import load; load('auto')"], check=True, cwd=ROOT)
    STAMP.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("RehabGym needs Python 3.11 or newer.")
    try:
        set_up()
    except (OSError, subprocess.CalledProcessError, KeyboardInterrupt) as error:
        hint = "\nOn Debian or Ubuntu: sudo apt-get install -y python3-venv" if "ensurepip" in str(error) else ""
        sys.exit(f"The set-up did not finish. Run this again to retry. {error}{hint}")
    command = [str(PYTHON), "-P", "-m", "rehabgym_gui", *arguments]
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "--numprocesses", "2", *arguments[1:]]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that a signal for the launcher reaches the app
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
