"""The `quattern` command, which is the code that `cargo install` builds."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command line of this process, and returns its exit status."""
    # Python would see Ctrl-C only once the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["quattern", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
