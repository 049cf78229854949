"""`python -m rehabgym_gui.planning.preparing` compiles the solver's kernels, unless they are on disk already."""

import sys

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.planning import loading
from solver.solving.session import DEFAULT_METHOD, load

if __name__ == "__main__":
    try:
        loading.require_libraries()
    except InputError as error:
        sys.exit(str(error))
    with loading.on_compiling(lambda: print(loading.PREPARING, file=sys.stderr)):
        load(DEFAULT_METHOD)
