"""A time limit for tests that never looks at the clock."""

import math

from happviz.runtime.deadline import Deadline


class CountedDeadline(Deadline):
    """Passes once it has been looked at so many times. A share of it gets as many looks of its own."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def left(self):
        self.looks -= 1
        return math.inf if self.looks >= 0 else -1.0

    def share(self, fraction):
        return CountedDeadline(self.looks)
