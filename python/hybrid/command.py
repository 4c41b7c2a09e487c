"""The `hybrid` command."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # Python's own handler would only note a Ctrl-C, and act on it after the run.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A search that has not heard its interruption yet must not hold up the end.
    os._exit(_native.run(sys.argv[1:]))
