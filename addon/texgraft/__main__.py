"""`python3 -m texgraft` is the `texgraft` command."""

import sys

from .shell.command import main

if __name__ == "__main__":
    sys.exit(main())
