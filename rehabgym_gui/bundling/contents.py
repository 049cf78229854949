"""Lists the files that the packager would miss, and those that it would include needlessly."""

import re
from pathlib import Path

from rehabgym_gui.bundling.layout import KERNELS, ROOT

UNUSED_MODULES = [
    # Optional companions of our libraries. OR-Tools is given a stand-in for pandas by planning/loading.py.
    *("pandas", "scipy", "matplotlib", "IPython", "PIL", "psutil", "rich", "pygments", "tkinter", "tzdata"),
    # The tools of the environment that the bundle is built in.
    *("pytest", "_pytest", "hypothesis", "mypy", "pydantic.mypy", "setuptools", "pip", "PyInstaller"),
    *("pyomo.environ", "pyqtgraph.examples", "pyqtgraph.opengl", "numpy.f2py"),
    *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtDBus"),
    *("readline", "curses"),
]
_UNUSED_FILES = re.compile(
    r"""
    PySide6/(Qt/)?translations/
    | opengl32sw
    | plugins/(egldeviceintegrations|generic|networkinformation|tls)/
    | plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)
    | plugins/platformthemes/libqgtk
    | plugins/imageformats/(lib)?q(gif|icns|jpeg|pdf|tga|tiff|wbmp|webp)
    | virtualkeyboard
    | numba/np/ufunc/(omp|tbb)pool
    """,
    re.VERBOSE,
)
_KERNEL_PACKAGE = "solver/methods/auto/kernels"


def is_used(file: str) -> bool:
    return not _UNUSED_FILES.search(Path(file).as_posix())


def own_modules() -> list[str]:
    """Return all of the app's modules, since commands and methods are imported by name."""
    files = [file for package in ("rehabgym_gui", "solver", "resources") for file in (ROOT / package).rglob("*.py")]
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for file in files)
    return [name for name in names if not name.startswith(("rehabgym_gui.bundling", "rehabgym_gui.__main__"))]


def own_files() -> list[tuple[str, str]]:
    """Return each data file with its folder in the bundle.

    The kernels' sources are included, because the compiled kernels take their version from them.
    """
    resources = (file for file in (ROOT / "resources").rglob("*") if file.is_file() and ".py" not in file.suffix)
    return [
        *((str(file), str(file.parent.relative_to(ROOT))) for file in resources),
        (str(ROOT / _KERNEL_PACKAGE / "*.py"), _KERNEL_PACKAGE),
        (str(KERNELS), f"{_KERNEL_PACKAGE}/__pycache__"),
    ]
