"""A time limit for tests that never looks at the clock."""

import math

from happviz.runtime.deadline import Deadline


class CountedDeadline(Deadline):
    """Passes once it has been looked at so many times. A share of it passes as soon, and leaves it ample time."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def left(self):
        self.looks -= 1
        return math.inf if self.looks >= 0 else -1.0

    def share(self, fraction):
        part, self.looks = CountedDeadline(self.looks), math.inf
        return part
