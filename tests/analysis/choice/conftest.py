import pytest

from happviz.analysis import patterns
from happviz.solvers.efforts import efforts_of


@pytest.fixture
def unproven(monkeypatch):
    """Each effort comes with a gap, as when a time limit cuts its solve short."""

    def with_gaps(*args):
        return {done: effort._replace(bound=effort.cost - 1) for done, effort in efforts_of(*args).items()}

    monkeypatch.setattr(patterns, "efforts_of", with_gaps)
