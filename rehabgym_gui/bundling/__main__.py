"""The steps of a build."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from rehabgym_gui.bundling import archive
from rehabgym_gui.bundling.layout import DIST, KERNELS, PORTABLE_CODE, ROOT, SELF_TEST, WORK, built, command_line


def compile_kernels() -> None:
    shutil.rmtree(KERNELS.parent, ignore_errors=True)
    environment = os.environ | PORTABLE_CODE | {"NUMBA_CACHE_DIR": str(KERNELS.parent)}
    subprocess.run([sys.executable, "-m", "rehabgym_gui.planning.preparing"], env=environment, check=True)


def package() -> None:
    recipe = Path(__file__).with_name("rehabgym.spec")
    places = ["--distpath", str(DIST), "--workpath", str(WORK)]
    options = ["--noconfirm", "--log-level", "WARN"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, *places, str(recipe)], cwd=ROOT, check=True)
    drop_debugging_symbols()


def drop_debugging_symbols() -> None:
    """Strip only a few large libraries, because `strip` breaks some that were patched for a wheel."""
    if sys.platform == "linux" and shutil.which("strip"):
        patterns = ("libllvmlite.so", "sqlcipher3/*.so", "libpython*", "lib-dynload/*.so")
        files = [file for pattern in patterns for file in built().rglob(pattern) if not file.is_symlink()]
        subprocess.run(["strip", "--strip-unneeded", *files], check=True)


def pack_and_try() -> None:
    """Pack it, and run the unpacked program's self-test, with no Python in reach and none of the user's data."""
    packed = archive.pack(built(), sys.platform)
    with tempfile.TemporaryDirectory() as folder:
        archive.unpack(packed, Path(folder))
        program = Path(folder) / command_line().relative_to(DIST)
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA"))}
        try:
            subprocess.run([program, SELF_TEST], env=environment | {"PATH": folder}, cwd=folder, check=True)
        except subprocess.CalledProcessError:
            packed.unlink()
            raise


def megabytes(folder: Path) -> int:
    return round(sum(path.lstat().st_size for path in folder.rglob("*")) / 1e6)


def main() -> None:
    argparse.ArgumentParser("python main.py bundle", description="Build RehabGym to run without Python.").parse_args()
    for doing, step in (
        ("Compiling the solver", compile_kernels),
        ("Packaging", package),
        ("Packing it, and trying what is unpacked", pack_and_try),
    ):
        print(f"{doing}…", file=sys.stderr)
        try:
            step()
        except subprocess.CalledProcessError:
            sys.exit(f"{doing} failed, so there is no bundle to hand out. The cause is above.")
    print(f"{built()} is ready: {megabytes(built())} MB. Hand out the archive beside it.")


if __name__ == "__main__":
    main()
