"""What `solve` and `week` print alike."""

import json
import sys
from dataclasses import asdict

from rehabgym_gui.clinic.basics.input_error import InputError
from solver import Block

NO_PLAN: dict[str, object] = {"objective": None, "total_gain": None, "bound": None, "seconds": 0.0, "gains": {}}


def tidy(minutes: float) -> float:
    """Whole minutes without a point, and others without the noise of floating point."""
    rounded = round(minutes, 9)
    return round(rounded) if rounded == round(rounded) else rounded


def block_as_json(block: Block) -> dict[str, object]:
    """A block names its skill only on a robot with several."""
    return {key: value for key, value in asdict(block).items() if key != "skill" or value}


def refuse(error: InputError, empty_line: dict[str, object] | None) -> int:
    """Report bad input, as a line of JSON if an empty one is given. Gives the exit code."""
    if empty_line is None:
        print(f"rehabgym: {error}", file=sys.stderr)
    else:
        print(json.dumps({"status": "error", **empty_line, "message": str(error)}), flush=True)
    return 2
