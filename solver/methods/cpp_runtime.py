"""The Windows wheels of OR-Tools and Numba need Microsoft's C++ runtime, which they lack and Windows may too."""

import contextlib
import ctypes
import importlib.util
import sys
from pathlib import Path

_LIBRARIES = ("msvcp140.dll", "msvcp140_1.dll", "msvcp140_2.dll")


def preload() -> None:
    """Load the copy that ships with PySide6, without importing Qt.

    Windows answers a later request by name with the library that is loaded already. So this also keeps out an old
    copy in the system folder, with which OR-Tools crashes.
    """
    if sys.platform == "win32":
        carrier = importlib.util.find_spec("shiboken6")
        if carrier and carrier.origin:
            for name in _LIBRARIES:
                with contextlib.suppress(OSError):  # the system's own copy may still serve
                    ctypes.WinDLL(str(Path(carrier.origin).with_name(name)))
