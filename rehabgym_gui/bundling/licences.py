"""Gathers the licence of everything that the packager took."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_LICENCE_NAME = re.compile(r"licen[sc]e|copying|notice", re.IGNORECASE)
_OWN_TEXTS = Path(__file__).with_name("licence_texts")
_COVERED_BY_OWN_TEXTS = ("pyside6", "shiboken6")
"""The wheels of these libraries contain no licence, so `licence_texts` supplies it."""


def gather(bundled: Iterable[Path], folder: Path) -> None:
    """Fill `folder` with licences, given the source paths of the bundled files. Refuse a library that has none."""
    files = {file.resolve() for file in bundled}
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_OWN_TEXTS, folder)
    for source, name in (*_of_python(), *_of_libraries(files), *_of_system(files)):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)


def _of_python() -> Iterator[tuple[Path, str]]:
    places = (Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    licence = next(filter(Path.exists, places), None)
    if licence is None:
        raise FileNotFoundError("This Python has no LICENSE.txt to bundle.")
    yield licence, "Python/LICENSE.txt"


def _of_libraries(files: set[Path]) -> Iterator[tuple[Path, str]]:
    for library in metadata.distributions():
        root, contents = Path(str(library.locate_file(""))).resolve(), library.files or []
        if library.name == "rehabgym" or not any(root / file in files for file in contents):
            continue
        texts = [file for file in contents if _is_licence(file.parts)]
        if not texts and not library.name.lower().startswith(_COVERED_BY_OWN_TEXTS):
            raise FileNotFoundError(f"{library.name} has no licence to bundle.")
        for text in texts:
            yield root / text, "/".join((f"{library.name}-{library.version}", *text.parts[1:]))


def _is_licence(parts: tuple[str, ...]) -> bool:
    return parts[0].endswith(".dist-info") and bool(_LICENCE_NAME.search("/".join(parts[1:])))


def _of_system(files: set[Path]) -> Iterator[tuple[Path, str]]:
    """Yield the licences of bundled Linux libraries. Only Debian-based systems can say which package owns one."""
    libraries = [f"*/{file.name}" for file in files if ".so" in file.name and file.is_relative_to("/usr/lib")]
    if libraries and shutil.which("dpkg-query"):
        owners = subprocess.run(["dpkg-query", "--search", *libraries], capture_output=True, text=True).stdout
        for package in {line.partition(":")[0] for line in owners.splitlines()}:
            if (text := Path("/usr/share/doc", package, "copyright")).exists():
                yield text, f"system/{package}.txt"
        for text in Path("/usr/share/common-licenses").glob("*"):  # to which those refer
            yield text, f"system/common-licenses/{text.name}"
