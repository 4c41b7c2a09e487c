#!/usr/bin/env python3
"""Time the terminal application from a key to the screen that answers it, through a pseudo-terminal of 160x48.

    latency.py BINARY busy [MODEL...]      F1 opens and q closes the help while the model loads and solves
    latency.py BINARY browse [MODEL...]    variables, constraints, plots and history, during the first solve and moves
    latency.py BINARY preview [MODEL...]   a held key steers, and each press must show a preview
    latency.py BINARY idle [MODEL...]      the CPU time used in five seconds of rest

MODEL is a file or FAMILY:UNITS:PERIODS. The first line times `cat` in the same terminal: the share of the machine and
of this script. CPU is the drawing thread's time for a key, which other load on the machine hardly changes. The exit
code is 1 when a target is missed. Needs Linux.
"""

import argparse
import codecs
import fcntl
import os
import pty
import re
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from make_model import make

COLUMNS, ROWS = 160, 48
LARGE_SUITE = ["growth:10:1000", "river:7:2000", "energy:1:8760", "factory:20:500"]
KEY_REPEAT = 0.033
PATIENCE = 300.0
PIECE = re.compile(r"\x1b\[([0-9;?]*)([A-Za-z])|([^\x1b]+)")


class Terminal:
    """A program in a pseudo-terminal, with as much of a screen as cursor addressing needs."""

    def __init__(self, command: list[str], folder: Path) -> None:
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        environment = os.environ | {"XDG_STATE_HOME": str(folder / "state")}
        self.process = subprocess.Popen(
            command, stdin=slave, stdout=slave, stderr=slave, cwd=folder, env=environment, start_new_session=True
        )
        os.close(slave)
        self.cells = [[" "] * COLUMNS for _ in range(ROWS)]
        self.row = self.column = 0
        self.decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.unfinished = ""
        self.drawing_seconds = 0.0

    def line(self, row: int) -> str:
        return "".join(self.cells[row])

    def shows(self, text: str) -> bool:
        return any(text in self.line(row) for row in range(ROWS))

    def read(self, timeout: float) -> float:
        """Takes in all that is waiting, and returns the time at which the last of it came."""
        data = b""
        while select.select([self.master], [], [], 0 if data else timeout)[0]:
            data += os.read(self.master, 1 << 16)
        arrival = time.perf_counter()
        text, end = self.unfinished + self.decoder.decode(data), 0
        while piece := PIECE.match(text, end):
            end = piece.end()
            if piece[2] == "H":
                self.row, self.column = (int(number) - 1 for number in piece[1].split(";"))
            for character in (piece[3] or "")[: COLUMNS - self.column]:
                self.cells[self.row][self.column] = character
                self.column += 1
        self.unfinished = text[end:]
        return arrival

    def wait(self, reached: Callable[[], bool]) -> float:
        arrival = start = time.perf_counter()
        while not reached():
            arrival = self.read(1.0)
            if arrival - start > PATIENCE:
                sys.exit("no answer:\n" + "\n".join(map(self.line, range(ROWS))))
        return arrival

    def rest(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            self.read(left)

    def answer(self, key: str, reached: Callable[[], bool]) -> float:
        used, start = self.main_thread_seconds(), time.perf_counter()
        os.write(self.master, key.encode())
        seconds = self.wait(reached) - start
        self.drawing_seconds += self.main_thread_seconds() - used
        return seconds

    def solved(self) -> bool:
        return "optimal #" in self.line(0)

    def main_thread_seconds(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/schedstat").read_text().split()[0]) / 1e9

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@contextmanager
def running(command: list[str], folder: Path) -> Iterator[Terminal]:
    terminal = Terminal(command, folder)
    try:
        yield terminal
    finally:
        terminal.process.kill()
        terminal.process.wait()
        os.close(terminal.master)


def echo(terminal: Terminal) -> list[float]:
    def press(column: int) -> float:
        return terminal.answer("x", lambda: terminal.column > column)

    return [press(column) for column in range(100)]


def busy(terminal: Terminal) -> list[float]:
    terminal.wait(lambda: terminal.shows("q quit"))
    times = []
    while not terminal.solved():
        times.append(terminal.answer("\x1bOP", lambda: "Esc close" in terminal.line(ROWS - 1)))
        terminal.rest(KEY_REPEAT)
        times.append(terminal.answer("q", lambda: "q quit" in terminal.line(ROWS - 1)))
        terminal.rest(KEY_REPEAT)
    return times


def browse(terminal: Terminal) -> list[float]:
    # Each key, and a text that only its answer shows.
    keys = [("V", "→ constraints"), ("\r", "by index"), ("\x7f", "→ constraints"), ("\x1b[C", "→ variables")]
    keys += [("\x1b[D", "→ constraints"), (" ", "┏ Plots"), ("h", "What changed"), ("e", "╭ Log")]
    times = []

    def tour() -> None:
        for key, text in keys:
            times.append(terminal.answer(key, partial(terminal.shows, text)))
            terminal.rest(KEY_REPEAT)

    terminal.wait(lambda: terminal.shows("UTOPIA"))
    while not terminal.solved():
        tour()
    for _ in range(10):
        os.write(terminal.master, b"-")
        tour()
    return times


def preview(terminal: Terminal) -> list[float]:
    """Each of two criteria is steered one way, so that no reference point is found in the history."""
    terminal.wait(terminal.solved)
    terminal.rest(1.0)

    def press(key: str, row: int) -> float:
        end = terminal.line(2).index(" RFP") + 4
        before = terminal.line(row)[:end]
        seconds = terminal.answer(key, lambda: terminal.line(row)[:end] != before and terminal.shows("Preview:"))
        terminal.rest(KEY_REPEAT)
        return seconds

    times = [press("-", 3) for _ in range(30)]
    terminal.answer("j", lambda: "▸" in terminal.line(4))
    return times + [press("+", 4) for _ in range(30)]


def idle(terminal: Terminal) -> list[float]:
    """The worker first refines the front near the answer, for at most ten seconds."""
    terminal.wait(terminal.solved)
    terminal.rest(12.0)
    before = terminal.cpu_seconds()
    terminal.rest(5.0)
    return [terminal.cpu_seconds() - before]


# The measurement, its models, and the most seconds that it may take.
WORK: dict[str, tuple[Callable[[Terminal], list[float]], list[str], float]] = {
    "busy": (busy, LARGE_SUITE[:1], 0.050),
    "browse": (browse, LARGE_SUITE[:1], 0.050),
    "preview": (preview, LARGE_SUITE, 0.016),
    "idle": (idle, LARGE_SUITE[:1], 0.010),
}


def summary(name: str, times: list[float], terminal: Terminal) -> str:
    ordered = sorted(times)
    figures: tuple[float, ...] = (statistics.median(ordered), ordered[int(0.95 * len(ordered))], ordered[-1])
    figures += (terminal.drawing_seconds / len(times),)
    return f"{name:16}{len(times):6}" + "".join(f"{1000 * seconds:10.2f}" for seconds in figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("work", choices=WORK)
    parser.add_argument("models", nargs="*")
    arguments = parser.parse_args()
    measure, models, target = WORK[arguments.work]
    missed = False
    print(f"{'':16}{'count':>6}{'median':>10}{'95%':>10}{'worst':>10}{'CPU':>10}  ms; target {1000 * target:g}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with running(["cat"], folder) as terminal:
            print(summary("cat", echo(terminal), terminal))
        for model in arguments.models or models:
            path = Path(model).resolve()
            if not path.exists():
                family, units, periods = model.split(":")
                make(family, int(units), int(periods), folder / family)
                path = folder / f"{family}.mps"
            with running([str(arguments.binary.resolve()), str(path)], folder) as terminal:
                times = measure(terminal)
            missed |= max(times) > target
            print(summary(Path(model).name[:15], times, terminal), flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
