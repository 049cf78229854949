import json

import pytest

from rehabgym_gui.cli import main
from rehabgym_gui.clinic.document import gym_file
from tests.importing import INPUTS, scores_now


@pytest.fixture
def run(capsys):
    """Runs `import` or `fit`. Gives the result or the exit code, and what was said."""

    def command(name, table, *flags):
        code = main([name, str(INPUTS / table), *flags, *(["--json"] if name == "fit" else [])])
        out, said = capsys.readouterr()
        if code:
            return code, said
        if name == "import":
            return scores_now(gym_file.loads(out.encode(), "out").gym), said
        return {(line["patient"], line["skill"]): line for line in map(json.loads, out.splitlines())}, said

    return command
