"""`python -m happviz`."""

import sys

from happviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
