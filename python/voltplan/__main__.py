"""The `voltplan` command."""

import signal
import sys

from ._native import command_line


def main() -> int:
    # Python would keep Ctrl-C to itself until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command_line([sys.executable, "-m", "voltplan"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
