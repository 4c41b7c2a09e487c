#!/usr/bin/env python3
"""Measure METHOD CG on generated models, each with its single objective.

    cg.py BINARY reduction [FAMILY:UNITS:PERIODS...]   steps and CPU time, with and without the reduction to controls
    cg.py BINARY memory [FAMILY:UNITS:PERIODS...]      peak memory beside the interior engine's

The reduction is switched off by renaming the rows, so that none is a state equation. A solve that --cap stops
is marked. Either engine reaches its peak memory in its first iterations, so the memory runs stop there.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

FAMILIES = ["growth", "river", "energy", "factory"]
SUITES = {
    "reduction": [f"{family}:3:{periods}" for periods in (24, 100, 400) for family in FAMILIES],
    "memory": ["growth:10:1000", "river:7:8000", "energy:1:8760", "factory:20:500", "growth:200:100"],
}
# Any ITLOG makes the engine report its count of steps.
RARE_LOG = "itlog=1000000000"


@dataclass
class Run:
    text: str
    cpu_seconds: float
    megabytes: float
    solved: bool


def hybrid(binary: Path, model: Path, *statements: str) -> Run:
    settings = [word for statement in ("nomulti", "threads=1", *statements) for word in ("--set", statement)]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([str(binary), "solve", str(model), *settings], stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode not in (0, 5):
        sys.exit(f"{model.name}: exit {process.returncode}: {text[-300:]}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Run(text, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit, process.returncode == 0)


def generate(spec: str, folder: Path) -> Path:
    """Runs the generator in a process of its own, since a child's peak memory starts from its parent's size."""
    generator = Path(__file__).with_name("make_model.py")
    subprocess.run([sys.executable, str(generator), *spec.split(":"), str(folder / "model")], check=True)
    (folder / "model.crit").unlink()
    return folder / "model.mps"


def without_states(model: Path) -> Path:
    lines, section = [], ""
    for line in model.read_text().splitlines():
        words = line.split()
        if not line.startswith(" "):
            section = words[0]
        elif section in ("ROWS", "COLUMNS", "RHS"):
            words[1] = "r" + words[1]
        lines.append(" " * line.startswith(" ") + " ".join(words))
    static = model.with_name("static.mps")
    static.write_text("\n".join([*lines, ""]))
    return static


def reduction(binary: Path, model: Path, cap: float) -> str:
    runs = [hybrid(binary, path, "method=cg", RARE_LOG, f"mtime={cap / 60}") for path in (model, without_states(model))]
    steps = [sum(map(int, re.findall(r"(\d+) conjugate gradient steps", run.text))) for run in runs]
    cells = [
        f"{count} steps, {run.cpu_seconds:.2f} s{'' if run.solved else ' (stopped)'}" for count, run in zip(steps, runs)
    ]
    return f"{cells[0]} | {cells[1]} | {runs[1].cpu_seconds / runs[0].cpu_seconds:.2f}"


def memory(binary: Path, model: Path, cap: float) -> str:
    cg, interior = (
        hybrid(binary, model, f"method={method}", "miter=3", f"mtime={cap / 60}").megabytes
        for method in ("cg", "interior")
    )
    return f"{cg:.0f} MB | {interior:.0f} MB | {interior / cg:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("what", choices=SUITES)
    parser.add_argument("models", nargs="*")
    parser.add_argument("--cap", type=float, default=20, help="seconds for each solve")
    args = parser.parse_args()
    measure, heading = {
        "reduction": (reduction, "with the reduction | without | time without / with"),
        "memory": (memory, "CG | interior | interior / CG"),
    }[args.what]
    print(f"| model | {heading} |\n|---|---|---|---|")
    for spec in args.models or SUITES[args.what]:
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {spec} | {measure(args.binary.resolve(), generate(spec, Path(folder)), args.cap)} |", flush=True)


if __name__ == "__main__":
    main()
