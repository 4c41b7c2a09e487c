"""Runs HYBRID as a script would, and keeps its answers, messages, log and peak memory."""

import contextlib
import json
import os
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

Answer = dict[str, Any]
LIMIT = 5


class Wrong(Exception):
    """HYBRID's answer is wrong or missing."""


@dataclass
class Run:
    answers: list[Answer]
    megabytes: float
    messages: str
    log: str

    @property
    def seconds(self) -> float:
        return float(self.answers[0]["seconds"]["payoff"] + self.answers[0]["seconds"]["solve"])


def run(
    binary: Path, *args: object, threads: int = 1, cap: float = 3600, log: bool = False, limit: bool = False
) -> Run:
    """With `log` it keeps the debug log, and with `limit` it accepts an answer that a limit has stopped."""
    command = [str(binary.resolve()), *map(str, args), "--json", "--set", f"threads={threads}"]
    # Linux starts a child's peak memory at its parent's, which this resets to what is in use.
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    with tempfile.TemporaryDirectory() as folder:
        out, err = Path(folder, "out"), Path(folder, "err")
        environment = os.environ | {"XDG_STATE_HOME": folder} | ({"HYBRID_LOG": "debug"} if log else {})
        with out.open("w") as stdout, err.open("w") as stderr:
            process = subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment)
            timer = threading.Timer(cap, process.kill)
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            timer.cancel()
        code = os.waitstatus_to_exitcode(status)
        if code and not (limit and code == LIMIT):
            cause = (
                f"killed, or no answer in {cap:g} s" if code < 0 else f"exit {code}: {err.read_text().strip()[-160:]}"
            )
            raise Wrong(f"{' '.join(command[1:])}: {cause}")
        texts = out.read_text().splitlines() if args[0] == "sweep" else [out.read_text()]
        lines = "".join(path.read_text() for path in Path(folder).rglob("*.log"))
        return Run([json.loads(text) for text in texts], usage.ru_maxrss / 1024, err.read_text(), lines)


def field(answer: Answer, name: str) -> np.ndarray:
    return np.array([criterion[name] for criterion in answer["criteria"]], dtype=float)


def factors(answer: Answer) -> np.ndarray:
    return np.asarray(field(answer, "weight") / field(answer, "scale"))


def write_points(path: Path | str, first: Answer, shares: np.ndarray) -> np.ndarray:
    """Writes a sweep's reference points, at these shares of the way from utopia to nadir, and returns them."""
    points = field(first, "utopia") + (field(first, "nadir") - field(first, "utopia")) * shares
    np.savetxt(path, points, delimiter=",", comments="", header=",".join(own["name"] for own in first["criteria"]))
    return np.asarray(points)
