# PyInstaller's recipe. `python main.py bundle` runs it, once the kernels are compiled.
import re
import shutil
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_dynamic_libs

from rehabgym_gui import __version__
from rehabgym_gui.bundling import contents, licences
from rehabgym_gui.bundling.layout import DIST, ROOT, WORK

analysis = Analysis(
    [str(Path(SPECPATH, "entry.py"))],
    pathex=[str(ROOT)],
    hiddenimports=contents.own_modules(),
    excludes=contents.UNUSED_MODULES,
    datas=contents.own_files(),
    # On Windows, OR-Tools loads its libraries by path, where the packager cannot see it.
    binaries=collect_dynamic_libs("ortools") if sys.platform == "win32" else [],
)
binaries = [entry for entry in analysis.binaries if contents.is_used(entry[0])]
datas = [entry for entry in analysis.datas if contents.is_used(entry[0])]
if sys.platform == "linux":
    # A library of Qt's or the system's that only an unused plug-in needs goes with it.
    shared = re.compile(r"(PySide6/Qt/lib/)?lib(?!python)[^/]*")
    users = [source for name, source, kind in binaries if kind != "SYMLINK" and not shared.fullmatch(name)]
    needed = {Path(name).name for user in users for name, _ in get_imports(user)}
    unneeded = {name for name, _, _ in binaries + datas if shared.fullmatch(name) and Path(name).name not in needed}
    binaries, datas = ([entry for entry in entries if entry[0] not in unneeded] for entries in (binaries, datas))

licence_folder = WORK / "licences"
sources = (source for _, source, _ in (*analysis.scripts, *analysis.pure, *binaries))
licences.gather([Path(source) for source in sources if source], licence_folder)
if sys.platform == "darwin":  # an app is sealed once it is built
    datas += Tree(str(licence_folder), prefix="licences")

modules = PYZ(analysis.pure)
icon = str(ROOT / "resources" / "icon.ico") if sys.platform in ("win32", "darwin") else None
consoles = {"RehabGym": False, "rehabgym-cli": True} if sys.platform == "win32" else {"RehabGym": False}
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="RehabGym", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="RehabGym.app", icon=icon, version=__version__, info_plist={"LSMinimumSystemVersion": "14.0"})
else:
    shutil.copytree(licence_folder, DIST / "RehabGym" / "licences")
