"""The `tctool` command."""

import signal
import sys

from tctool._cli import dispatch


def main() -> int:
    """Run the command line of this process, and return its exit status."""
    # Stop as for Ctrl-C, so that an unfinished output file is cleared away.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    return dispatch(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
