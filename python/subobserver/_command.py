"""The `subobs` command. It is the library's own, started in this process."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would wait for the command to return. It is not there if the shell ignores Ctrl-C.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # On Windows the script drops its own extension.
    launcher = sys.argv[0].removesuffix(".exe") + ".exe" if sys.platform == "win32" else sys.argv[0]
    return _native.run_command(["subobs", *sys.argv[1:]], launcher)
