"""`python -m rfa`."""

import sys

from rfa.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
