"""The real time, from one source that a test can replace."""

import datetime
import time
from collections.abc import Callable


class WallClock:
    def __init__(self) -> None:
        self.now: Callable[[], float] = time.time
        """Seconds since 1970."""

    def today(self) -> datetime.date:
        return datetime.date.fromtimestamp(self.now())
