"""The `taustar` command, and the processes that do the package's jobs."""

import signal
import sys

from . import _jobs, _native, _shipping


def main() -> None:
    # Python's own handler would not run until the work had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Standard output is ours, whatever a user's function prints.
    sys.stdout = sys.stderr
    match sys.argv[1:]:
        case ["job", job]:
            _jobs.serve(job)
        case arguments:
            sys.exit(_native.main(_jobs.HOST, arguments, _shipping.received()))


if __name__ == "__main__":
    main()
