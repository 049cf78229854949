"""The entry point of the bundled program, and of its solver process."""

import multiprocessing
import os
import sys

from rehabgym_gui import cli
from rehabgym_gui.bundling.layout import PORTABLE_CODE, SELF_TEST

if __name__ == "__main__":
    os.environ.update(PORTABLE_CODE)
    os.environ.pop("NUMBA_CACHE_DIR", None)  # it would hide the kernels that are shipped
    multiprocessing.freeze_support()
    if sys.argv[1:] == [SELF_TEST]:
        from rehabgym_gui.bundling import self_test

        sys.exit(self_test.main())
    sys.exit(cli.main())
