"""The `rehabgym` command. It loads Qt and the solver libraries only when a command needs them."""

import argparse
import importlib
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from rehabgym_gui import __version__
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.planning import loading

COMMANDS = {
    "solve": "plan gym files and print the plans",
    "week": "plan the week of gym files that have days",
    "export": "write a plan as PDF, CSV, xlsx or PNG",
    "import": "turn a table of curves into a gym file",
    "fit": "fit curves to a table of assessments",
    "notes": "print the patients' dated training and measured scores",
    "usage": "report how the robots were used",
    "protect": "encrypt the records, and print their recovery key",
    "study": "rerun the paper's evaluation, or simulate sessions under uncertainty",
}
_PLANNING_FILES = ("solve", "week", "export")
_PLANNING = (*_PLANNING_FILES, "study")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    _prepare_streams()
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and words[0] in COMMANDS:
            with _solver_at_hand() if words[0] in _PLANNING else nullcontext():
                return _run_command(words[0], words[1:])
        return _open_window(words)
    except InputError as error:
        print(f"rehabgym: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _run_command(name: str, words: list[str]) -> int:
    from rehabgym_gui.cli.arguments import add_user

    command = importlib.import_module(f"rehabgym_gui.cli.{name}_command")
    parser = argparse.ArgumentParser(f"rehabgym {name}", description=COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    if name in _PLANNING_FILES:
        add_user(parser)
    options = parser.parse_intermixed_args(words)
    if name in _PLANNING_FILES:
        _check_against_records(options.files if "files" in options else [options.file], options)
    return int(command.run(options))


def _check_against_records(paths: list[Path], options: argparse.Namespace) -> None:
    """Loading the records' code takes time, so it waits until there are records."""
    from rehabgym_gui.clinic.basics.data_folder import RECORDS_FILE, home

    if (home() / RECORDS_FILE).exists():
        from rehabgym_gui.cli.record_check import warn_of_stricter_records

        warn_of_stricter_records(paths, options)


@contextmanager
def _solver_at_hand() -> Iterator[None]:
    def explain_the_wait() -> None:
        if sys.stderr.isatty():
            print(loading.PREPARING, file=sys.stderr)

    loading.require_libraries()
    with loading.on_compiling(explain_the_wait):
        yield


def _open_window(words: list[str]) -> int:
    listing = "\n".join(f"  {name:8}{text}" for name, text in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "rehabgym",
        description="Plan a robotic rehabilitation gym. Without a command, opens the window.",
        epilog=f"commands, each with its own --help:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a gym file to open")
    parser.add_argument("--version", action="version", version=f"RehabGym {__version__}")
    parser.add_argument("--shortcut", action="store_true", help="make a desktop shortcut, and exit")
    options = parser.parse_args(words)
    if options.shortcut:
        from rehabgym_gui.ui.shell.desktop_shortcut import make_shortcut

        print(f"The shortcut is at {make_shortcut()}")
        return 0

    from rehabgym_gui.cli.system import require_qt

    require_qt(window=True)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # before Qt loads: a KeyboardInterrupt there aborts with a traceback

    from rehabgym_gui.ui.shell.app import run

    return run(options.file)


def _prepare_streams() -> None:
    """Under pythonw there are no streams, and a Windows pipe's code page cannot hold every name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
