import pytest

from happviz.figures.row_diagram import windows
from happviz.figures.view import View
from tests.builders import everyday, tiny


@pytest.mark.parametrize("build", [tiny, everyday])
@pytest.mark.parametrize(
    ("times", "drawn"),
    [
        ({"start": [12, 40], "end": [0, 20]}, [(12, 20)]),  # "some time between 12 and 20"
        ({"start": [12, 14]}, [(12, 19)]),
        ({"start": [12, 39]}, [(12, 40)]),
        ({"end": [20, 25]}, [(0, 25)]),
        ({"start": [8, 9], "end": [30, 32]}, [(8, 32)]),
        ({}, []),
    ],
)
def test_a_window_is_the_time_in_which_the_activity_can_lie(build, times, drawn):
    view = View(build([{"name": "swim", "at": "shop", "duration": 5} | times]))
    assert [window.steps for window in windows(view)] == drawn


def test_windows_that_leave_no_room_are_drawn_as_given():
    (window,) = windows(View(tiny([{"name": "swim", "at": "shop", "duration": 5, "start": [38, 39]}])))
    assert (window.steps, window.hover) == ((38, 39), "swim must begin from 38 to 39, and cannot fit")
