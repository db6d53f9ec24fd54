from itertools import combinations

from happviz.figures.label_lanes import LabelLanes


def test_labels_that_want_one_spot_never_overlap_and_the_first_two_keep_it():
    lanes = LabelLanes(0, 100)
    rows = [0, 0, 1, 1, 0, 1, 0]
    spots = [lanes.place(row, 50, 10) for row in rows]
    assert spots[:2] == [(50, True), (50, False)]
    placed = [(row + (not spot.above), spot.middle) for row, spot in zip(rows, spots, strict=True)]
    assert all(abs(a - b) >= 10 for (lane, a), (other, b) in combinations(placed, 2) if lane == other)
