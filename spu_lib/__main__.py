"""The entry point of `spu`, and of `python -m spu_lib`."""

import os
import signal
import sys


def main() -> None:
    """Run `spu`. Ctrl-C gives status 130 at once, also while libraries load or threads compile."""
    usual = signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    from spu_lib import cli

    signal.signal(signal.SIGINT, usual)
    try:
        cli.main()
    except SystemExit as stop:
        if stop.code != 130:
            raise
        sys.stdout.flush()
        os._exit(130)


if __name__ == "__main__":
    main()
