from happviz.analysis.second_car import Saving
from happviz.lessons.second_car import flip_words


def test_the_flips_are_told_with_each_run_of_headways_at_which_a_car_pays():
    fares = Saving("bus.fare", 3, [(0, 20), (10, 40)], 30, False)
    saved = {5: 10, 10: 31, 15: 35, 20: 30, 25: 40, 35: 40, 40: 50}  # 30 has no feasible day
    headways = Saving("bus.every", 10, list(saved.items()), 30, True)
    assert flip_words((fares, headways)) == (
        "A second car pays above a fare of exactly 5. It pays with a bus every 10 to 15, 25 or 35 to 40 minutes."
    )
