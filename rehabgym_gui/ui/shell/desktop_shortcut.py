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
    "$s = (New-Object -ComObject WScript.Shell).CreateShortcut($env:RG_LINK); $s.TargetPath = $env:RG_PYTHON;"
    " $s.Arguments = '-m rehabgym_gui'; $s.IconLocation = $env:RG_ICON; $s.Save()"
)


def make_shortcut() -> Path:
    desktop, icons = platformdirs.user_desktop_path(), resources.files("resources")
    path = desktop / ("RehabGym" + {"win32": ".lnk", "darwin": ".command"}.get(sys.platform, ".desktop"))
    try:
        desktop.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".lnk":
            python, icon = Path(sys.executable).with_name("pythonw.exe"), icons / "icon.ico"
            values = {"RG_LINK": str(path), "RG_PYTHON": str(python), "RG_ICON": str(icon)}
            subprocess.run(["powershell", "-NoProfile", "-Command", _WINDOWS], env=os.environ | values, check=True)
            return path
        if path.suffix == ".command":
            text = f"#!/bin/sh\nnohup {shlex.quote(sys.executable)} -m rehabgym_gui >/dev/null 2>&1 &\n"
        else:
            quoted = re.sub(r'(["`$\\])', r"\\\\\1", sys.executable).replace("%", "%%")
            text = f'[Desktop Entry]\nType=Application\nName=RehabGym\nExec="{quoted}" -m rehabgym_gui %f\n'
            text += f"Icon={icons / 'icon.svg'}\nTerminal=false\n"
        path.write_text(text, encoding="utf-8")
        path.chmod(0o755)
    except (OSError, subprocess.CalledProcessError) as error:
        raise InputError(f"{path}: cannot be made: {error}") from None
    return path
