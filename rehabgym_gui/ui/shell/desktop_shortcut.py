"""A desktop shortcut that starts the app without a console."""

import os
import re
import shlex
import subprocess
import sys
from importlib import resources
from pathlib import Path

import platformdirs

from rehabgym_gui.clinic.basics.input_error import InputError

_WINDOWS = (
    "$s = (New-Object -ComObject WScript.Shell).CreateShortcut($env:RG_LINK); $s.TargetPath = $env:RG_PROGRAM;"
    " $s.Arguments = [string]$env:RG_ARGUMENTS; $s.WorkingDirectory = $env:RG_FOLDER;"
    " $s.IconLocation = $env:RG_ICON; $s.Save()"
)
_MAC = """#!/bin/sh
if ! {{ cd {folder} && {start} --version >/dev/null; }}; then
    echo "RehabGym cannot be started. If it has been moved, start it from there and make a new shortcut."
    exit 1
fi
nohup {start} >/dev/null 2>&1 &
"""
"""It tries the program first, since the errors of one in the background would reach nobody."""
_FOLDER = Path(__file__).parents[3]
"""Started from here, Python finds the app even where it skips a hidden `.pth` file."""


def make_shortcut() -> Path:
    desktop, icons = platformdirs.user_desktop_path(), resources.files("resources")
    path = desktop / ("RehabGym" + {"win32": ".lnk", "darwin": ".command"}.get(sys.platform, ".desktop"))
    bundled = getattr(sys, "frozen", False)
    arguments = "" if bundled else " -m rehabgym_gui"
    if sys.platform == "darwin" and "/AppTranslocation/" in sys.executable:
        raise InputError(
            "macOS is running RehabGym from a temporary place, so a shortcut would stop working."
            " Move RehabGym to Applications, start it from there, and try again."
        )
    try:
        desktop.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".lnk":
            values = {
                "RG_LINK": str(path),
                "RG_PROGRAM": str(Path(sys.executable).with_name("RehabGym.exe" if bundled else "pythonw.exe")),
                "RG_ARGUMENTS": arguments.strip(),
                "RG_FOLDER": str(_FOLDER),
                "RG_ICON": str(icons / "icon.ico"),
            }
            subprocess.run(["powershell", "-NoProfile", "-Command", _WINDOWS], env=os.environ | values, check=True)
            return path
        if path.suffix == ".command":
            text = _MAC.format(folder=shlex.quote(str(_FOLDER)), start=shlex.quote(sys.executable) + arguments)
        else:
            quoted = re.sub(r'(["`$\\])', r"\\\\\1", sys.executable).replace("%", "%%")
            text = f'[Desktop Entry]\nType=Application\nName=RehabGym\nExec="{quoted}"{arguments} %f\n'
            text += f"Icon={icons / 'icon.svg'}\nTerminal=false\n"
        path.write_text(text, encoding="utf-8")
        path.chmod(0o755)
    except (OSError, subprocess.CalledProcessError) as error:
        raise InputError(f"{path}: cannot be made: {error}") from None
    return path
