#!/usr/bin/env python3
"""Compare the time and memory of reading model files with HiGHS's reader.

    reading.py BINARY MODEL.mps MODEL.lp.gz ...

HYBRID's figure is a whole process that reads the model and its criteria, finds the periods, and then stops at an
option that it refuses. HiGHS's time is that of readModel alone; its memory leaves out Python's own.
Both get the file unpacked, and HiGHS gets it with the timestamps masked, which it cannot read.
Times are CPU seconds, the best of three. Needs highspy.
"""

import argparse
import gzip
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HIGHS = """
import highspy, resource, sys, time
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
memory, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
highs.readModel(sys.argv[1])
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory)
"""


def hybrid(binary: Path, model: Path) -> tuple[float, float]:
    """CPU seconds and peak MB. An RFP for an unknown criterion ends the run once everything is read."""
    command = [str(binary), "solve", str(model), "--rfp", "no such criterion=0", "--set", "continuous"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        messages = process.stderr.read()
        _, _, usage = os.wait4(process.pid, 0)
    if "no such criterion" not in messages:
        sys.exit(messages)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def highs(model: Path) -> tuple[float, float]:
    seconds, kilobytes = subprocess.check_output([sys.executable, "-c", HIGHS, model], text=True).split()
    return float(seconds), float(kilobytes) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    arguments = parser.parse_args()
    print(f"{'model':<24}{'file MB':>8}{'HYBRID s':>10}{'MB':>7}{'HiGHS s':>10}{'MB':>7}{'speed-up':>10}")
    for model in arguments.models:
        text = gzip.decompress(model.read_bytes()) if model.suffix == ".gz" else model.read_bytes()
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder, model.name.removesuffix(".gz"))
            plain.write_bytes(text)
            ours, our_memory = min(hybrid(arguments.binary, plain) for _ in range(3))
            plain.write_bytes(re.sub(rb"(\d{4})-(\d\d)-(\d{4}):(\d\d):(\d\d)", rb"\1@\2@\3@\4@\5", text))
            theirs, their_memory = min(highs(plain) for _ in range(3))
        figures = f"{ours:>10.3f}{our_memory:>7.0f}{theirs:>10.3f}{their_memory:>7.0f}{theirs / ours:>10.2f}"
        print(f"{model.name:<24}{len(text) / 2**20:>8.1f}{figures}", flush=True)


if __name__ == "__main__":
    main()
