import ctypes
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest
from numba.core.codegen import CPUCodegen

from rehabgym_gui.bundling import contents
from rehabgym_gui.cli import main
from rehabgym_gui.planning import loading
from solver.methods import cpp_runtime
from solver.methods.auto.kernels import cache

EXAMPLE = str(Path(__file__).parents[2] / "resources/examples/paper-5x5x12.rehabgym")


def double(number):
    return 2 * number


def compiles(*folders, version="1"):
    """Whether a new process would have to compile a kernel that is kept in these folders."""
    kernel, told = numba.njit(double), []
    kernel._cache = cache.KernelCache(double, version, folders)
    with loading.on_compiling(lambda: told.append(True)):
        assert kernel(21) == 42
    assert bool(told) == bool(kernel.stats.cache_misses)
    return bool(told)


def test_kernels_are_read_from_a_read_only_folder_or_else_kept_in_the_users(tmp_path, monkeypatch):
    installed, users = tmp_path / "installed", tmp_path / "users"
    assert compiles(installed, users)
    touch = Path.touch

    def denied_where_installed(path):
        if path.parent == installed:
            raise PermissionError(13, "Access is denied")
        touch(path)

    monkeypatch.setattr(Path, "touch", denied_where_installed)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("Windows would retry this for a day"))
    assert not compiles(installed, users)
    assert not users.exists()
    assert compiles(installed, users, version="2")
    assert not compiles(users, version="2")
    assert compiles(installed, version="2")


def test_a_damaged_cache_is_replaced(tmp_path):
    compiles(tmp_path)
    for path in tmp_path.iterdir():
        path.write_bytes(b"half")
    assert [compiles(tmp_path), compiles(tmp_path)] == [True, False]


def test_damaged_machine_code_is_compiled_again(tmp_path):
    compiles(tmp_path)
    (path,) = tmp_path.glob("*.nbc")
    content = path.read_bytes()
    code = max(content.find(b"\x7fELF"), 200) + 64
    path.write_bytes(content[:code] + bytes(64) + content[code + 64 :])
    assert [compiles(tmp_path), compiles(tmp_path)] == [True, False]


def test_another_release_of_macos_uses_the_same_kernels(tmp_path, monkeypatch):
    def compiles_on(triple):
        monkeypatch.setattr(CPUCodegen, "magic_tuple", lambda _: (triple, "generic", ""))
        return compiles(tmp_path)

    triples = "arm64-apple-darwin23.6.0", "arm64-apple-darwin25.1.0", "x86_64-apple-darwin25.1.0"
    assert list(map(compiles_on, triples)) == [True, False, True]


def test_a_bundle_never_writes_beside_its_code(tmp_path, monkeypatch):
    inside, users = tmp_path / "RehabGym.app", tmp_path / "users"
    monkeypatch.setattr(cache, "_BESIDE_THE_CODE", inside)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert [compiles(inside, users), compiles(inside, users)] == [True, False]
    assert not inside.exists()


def test_windows_gets_the_cpp_runtime_that_ships_with_pyside(monkeypatch):
    loaded = []
    monkeypatch.setattr(cpp_runtime, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(ctypes, "WinDLL", loaded.append, raising=False)
    cpp_runtime.preload()
    assert Path(loaded[0]).parts[-2:] == ("shiboken6", "msvcp140.dll")


def test_the_runtime_comes_before_or_tools_and_pandas_never():
    script = "import sys; from rehabgym_gui.planning import loading; loading.import_libraries(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert modules.index("solver.methods.cpp_runtime") < min(modules.index("ortools"), modules.index("numba"))
    assert not [name for name in modules if name.startswith("pandas")]


def test_the_window_loads_none_of_the_solvers_libraries():
    screens = [name for name in contents.own_modules() if name.startswith("rehabgym_gui.ui")]
    script = f"import sys, {', '.join(screens)}; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"pyqtgraph", "ortools", "numba", "highspy", "pyomo"}.intersection(modules) == {"pyqtgraph"}


def test_a_command_says_why_the_solver_cannot_load(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    monkeypatch.setattr(loading, "sys", type("Windows", (), {"platform": "win32", "modules": sys.modules}))
    assert main(["solve", EXAMPLE]) == 2
    message = capsys.readouterr().err
    assert all(part in message for part in ("cannot be loaded", "ortools", "Visual C++"))


@pytest.mark.parametrize("terminal", [True, False])
def test_a_command_explains_the_first_compile_once_and_only_on_a_terminal(monkeypatch, capsys, terminal):
    def run(_options):
        for version in "12":
            cache.KernelCache(double, version, ()).load_overload(None, None)
        return 0

    monkeypatch.setattr("rehabgym_gui.cli.solve_command.run", run)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["solve", EXAMPLE]) == 0
    assert capsys.readouterr() == ("", f"{loading.PREPARING}\n" if terminal else "")
