"""Qt aborts where a system library or the display is missing. This looks first, and says what to do."""

import ctypes
import os
import shutil
import sys

from rehabgym_gui.clinic.basics.input_error import InputError

_INSTALL = {"apt-get": "sudo apt-get install -y", "dnf": "sudo dnf install -y", "pacman": "sudo pacman -S --needed"}

# Each library with its package for apt-get, dnf and pacman.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_X11 = {
    "libxcb.so.1": ("libxcb1", "libxcb", "libxcb"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}


def require_qt(*, window: bool) -> None:
    """Raise an `InputError` if Qt could not start, with a window or without one."""
    if not sys.platform.startswith("linux"):
        return
    default = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    x11 = window and (os.environ.get("QT_QPA_PLATFORM") or default) == "xcb"
    needed = _ALWAYS | (_FOR_X11 if x11 else {})
    if missing := [library for library in needed if not _loads(library)]:
        column, tool = next(((i, tool) for i, tool in enumerate(_INSTALL) if shutil.which(tool)), (0, "apt-get"))
        packages = " ".join(dict.fromkeys(needed[library][column] for library in missing))
        raise InputError(
            f"Qt needs system libraries that are missing. Install them with:\n\n    {_INSTALL[tool]} {packages}"
        )
    if x11 and not _display_answers():
        raise InputError(
            "There is no display to open the window on. Start RehabGym from a desktop session, or connect with"
            " `ssh -X`.\nFor a virtual display:\n\n    sudo apt-get install -y xvfb && xvfb-run rehabgym\n\n"
            "`rehabgym solve FILE` plans without one."
        )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    """The connection is left open, because an X server may reset when its last client leaves."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
