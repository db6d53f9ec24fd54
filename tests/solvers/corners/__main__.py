import sys

from tests.solvers.corners.command import main

sys.exit(main())
