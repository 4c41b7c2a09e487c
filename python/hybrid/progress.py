"""Waits for the library on another thread, so that Ctrl-C is heard and progress is shown."""

import logging
import shutil
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread, current_thread, main_thread
from typing import TypeVar

from . import _native

T = TypeVar("T")

POLL_SECONDS = 0.1
# Quicker work shows nothing.
QUIET_SECONDS = 0.5

logger = logging.getLogger("hybrid")


class Watcher:
    """Tells each note of one analysis once, and keeps a line of progress on standard error."""

    def __init__(self, native: _native.Analysis, shows_progress: bool | None) -> None:
        self.native = native
        self.shows_progress = shows_progress
        self.told: set[str] = set()
        self.width = 0

    def tell(self) -> str:
        """Logs the new notes, and gives the state of the work."""
        stage, progress, notes = self.native.poll()
        for note in notes:
            if note not in self.told:
                self.told.add(note)
                self._show("")
                logger.warning(note)
        return ", ".join(filter(None, [stage, progress])) or "working"

    def run(self, work: Callable[[], T], keep: Callable[[T], None]) -> T:
        """After Ctrl-C, `keep` gets what the work has so far, and the interruption goes on to the caller."""
        result: Future[T] = Future()

        def settle() -> None:
            try:
                result.set_result(work())
            except BaseException as error:  # noqa: BLE001 (the caller's thread raises it)
                result.set_exception(error)

        started = time.monotonic()
        try:
            Thread(target=settle, name="hybrid", daemon=True).start()
            while not wait([result], POLL_SECONDS).done:
                state, seconds = self.tell(), time.monotonic() - started
                if seconds > QUIET_SECONDS and self._is_shown():
                    self._show(f"hybrid, {seconds:.0f} s: {state}")
        except BaseException:
            # A question that has only just begun forgets an earlier stop.
            while not result.done():
                self.native.stop()
                wait([result], POLL_SECONDS)
            if result.exception() is None:
                keep(result.result())
            raise
        finally:
            self._show("")
            self.tell()
        return result.result()

    def _is_shown(self) -> bool:
        if self.shows_progress is not None:
            return self.shows_progress
        is_seen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        return is_seen and current_thread() is main_thread()

    def _show(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        if line or self.width:
            print("\r" + line.ljust(self.width), end="" if line else "\r", file=sys.stderr, flush=True)
        self.width = len(line)
