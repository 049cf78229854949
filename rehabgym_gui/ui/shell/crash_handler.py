"""An unexpected exception keeps the work, and gets a calm message."""

import contextlib
import datetime
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui import __version__
from rehabgym_gui.clinic.basics.data_folder import home, private_folder
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.ui.state.recovery import Recovery
from rehabgym_gui.ui.widgets.dialogs import tell

_LOG = "errors.log"
_LOG_BYTES = 200_000


class Mishaps(QObject):
    _happened = Signal(str)

    def __init__(self, window: QWidget, recovery: Recovery) -> None:
        super().__init__(window)
        self._window, self._recovery = window, recovery
        self._shown: set[str] = set()
        self._happened.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], _error: BaseException, trace: TracebackType | None) -> None:
        """For `sys.excepthook`. The log gets the kind and the lines of code, but no message: that could hold a name."""
        frames = (
            f"  {'/'.join(Path(f.filename).parts[-2:])}:{f.lineno} {f.name}\n" for f in traceback.extract_tb(trace)
        )
        self._happened.emit(f"{kind.__name__}\n{''.join(frames)}")

    def _tell(self, where: str) -> None:
        self._recovery.keep()
        if where in self._shown:
            return  # a fault in a timer or a repaint would otherwise bring a message each time
        self._shown.add(where)
        with contextlib.suppress(OSError, InputError):
            log = private_folder() / _LOG
            old = log.read_bytes()[-_LOG_BYTES:] if log.exists() else b""
            write_bytes(log, old + f"{datetime.datetime.now():%F %T} {__version__} {where}".encode(), private=True)
        tell(
            self._window,
            "Something went wrong in RehabGym, and the last action may not have finished. Your work is still open."
            f" Save it, and restart if this recurs.\n\nThe details, without patient data, are in {home() / _LOG}",
        )
