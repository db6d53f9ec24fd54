import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="A second car?")

with app.setup:
    import marimo as mo

    from happviz import figures, load, solve, ui
    from happviz.analysis.second_car import saving, solved, with_second_car, with_value
    from happviz.figures.second_car_saving import saving as saving_figure
    from happviz.lessons import second_car
    from happviz.scenario.rule_keys import under_paper_rules

    HEADWAYS = range(5, 61, 5)  # minutes between buses
    FARES = range(31)
    PRICE = 30  # of a second car, a day


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Does this family need a second car?
    Dad's clinic is out of town and Ada cannot travel alone, so he takes the car. Mum has a bus to the office, and
    needs the car for choir. Make the bus rarer or dearer until a second car pays.
    """)


@app.cell
def _():
    get_changes, set_changes = mo.state({})
    verdict, downloads_source = ui.worker(), ui.solver().widget
    one_car, two_cars, paths, sums, by_fare, by_headway, paper_day, prism = (ui.Plot() for _ in range(8))
    verdict_widget = verdict.widget
    return (
        verdict,
        verdict_widget,
        by_fare,
        by_headway,
        get_changes,
        one_car,
        paper_day,
        paths,
        prism,
        set_changes,
        downloads_source,
        sums,
        two_cars,
    )


@app.cell
def _(verdict, get_changes, set_changes, downloads_source):
    changed = load("second_car", get_changes())
    undo = (lambda: set_changes({})) if get_changes() else None
    _bus, _looks = load("second_car").links[-1], {"show_value": True, "full_width": True}
    headway = mo.ui.slider(
        HEADWAYS[0], HEADWAYS[-1], HEADWAYS.step, value=_bus.every, label="A bus every … minutes", **_looks
    )
    fare = mo.ui.slider(FARES[0], FARES[-1], value=_bus.fare, label="The fare", **_looks)
    price = mo.ui.slider(0, 80, value=PRICE, label="A second car costs, a day", **_looks)
    ui.sidebar(verdict, headway, fare, price, ui.downloads(downloads_source))
    return changed, fare, headway, price, undo


@app.cell
def _(one_car, two_cars):
    mo.vstack([one_car, two_cars], gap=0)


@app.cell
def _(changed, fare, headway, one_car, downloads_source, two_cars):
    family = with_value(with_value(changed, "bus.every", int(headway.value)), "bus.fare", float(fare.value))
    # `solved` remembers each optimum, for the curves below too. `solve` gives the reasons where there is none.
    one, two = (solved(each) or solve(each) for each in (family, with_second_car(family)))
    downloads_source.result = one
    one_car.show_if(figures.timeline, one, None, [two], title="With one car")
    two_cars.show_if(figures.timeline, two, None, [one], title="With two cars")
    return family, one, two


@app.cell
def _(verdict_widget, one, price, two, undo):
    second_car.show_verdict(verdict_widget, one, two, price.value, undo)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    A **cost** is in minutes of travel. Each person pays 1 for a minute on the road and ½ for a minute of waiting away
    from home. The car costs another ½ a minute to run, and a fare of 3 weighs as much as three minutes on the bus.
    Choir has a **benefit** of 60, which is taken off: Mum would travel up to an hour for it.

    ## The same day under the paper's rules
    In the paper a person drives one car all day or rides with one driver all day, and there is no bus. That gives
    another answer.
    """)


@app.cell
def _(paper_day):
    paper_one = solve(under_paper_rules(load("second_car")))
    paper_two = solve(under_paper_rules(with_second_car(load("second_car"))))
    paper_day.show_if(figures.timeline, paper_two, title="The paper's rules, with two cars")
    mo.vstack([ui.text(" ".join(["With one car:", paper_one.headline, *paper_one.reasons[:3]])), paper_day])


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    Under **everyday rules** everyone may go out many times, in a different way each time. A **tour** is one outing of
    a car, from home and back. When it ends, the car is free for the next driver. Everybody's time counts, a passenger's
    too, so costs under the two sets of rules cannot be compared. Here is the day with one car again.
    """)


@app.cell
def _(paths, sums):
    ui.beside(paths, sums, widths=[1.7, 1])


@app.cell
def _(one, paths, sums):
    paths.show(figures.trajectories, one)
    sums.show(figures.costs, one)
    ui.home_notes(one)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Where exactly does the answer flip?
    Each plan's cost is a straight line in the fare, so the flip is found exactly. The **headway**, the time between two
    buses, is another matter: a rarer bus can be better if it happens to arrive just before work begins.
    """)


@app.cell
def _(by_fare, by_headway):
    savings_worker = ui.worker()
    mo.vstack([savings_worker, ui.beside(by_fare, by_headway)])
    return (savings_worker,)


@app.function
def savings(family, price, deadline):
    """What a second car saves at each fare, and at each headway."""
    return saving(family, "bus.fare", FARES, price, deadline), saving(family, "bus.every", HEADWAYS, price, deadline)


@app.cell
def _(by_fare, by_headway, family, savings_worker, price):
    found = savings_worker.compute((family, price.value), lambda deadline: savings(family, price.value, deadline))
    if found:
        by_fare.show(saving_figure, found[0], "the fare")
        by_headway.show(saving_figure, found[1], "minutes between buses")
    ui.text(second_car.flip_words(found))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The model
    Every person and every vehicle is a path through space and time. An **arc** $e$ is one link, wait or activity at one
    minute. $x^p_e$ is 1 when person $p$ takes it, and $y^{v,d}_e$ is 1 when vehicle $v$ takes it with driver $d$.

    | Eq. | Says | |
    |---|:---|:---|
    | E1 | Least cost | $\min \sum_p \sum_e c^p_e\, x^p_e$ |
    | E2 | Each person is one path from home to home | inflow $-$ outflow $= -1$ at the start, $1$ at the end, else $0$ |
    | E3 | So is each vehicle, and it moves only with its driver | the same for $y$, and $y^{v,d}_e = x^d_e$ on links |
    | E4 | A passenger moves and stands only with the vehicle | $x^p_e \le y^{v,d}_e$ |
    | E5 | No more passengers than seats | $\sum_{p \ne d} x^p_e \le \text{seats}_v\, y^{v,d}_e$ |
    | E6 | An activity is done at most once, or once if required | $\sum_p \sum_{e \in E(a)} x^p_e \le 1$ |
    | E7 | A joint activity begins for all at one time | $\sum_{e \in E(a,t)} x^p_e = \sum_{e \in E(a,t)} x^q_e$ |
    | E8 | $b$ comes after $a$ | ($b$ has begun by $t$) $+$ ($a$ is over after $t$) $\le 1$ |

    No equation says "nobody waits at the kerb": a passenger's network has no arc out of the car but into an activity
    or home. Each person's network can be cut to their **prism**, the places and times that their own duties leave.
    """)


@app.cell
def _(prism):
    person = mo.ui.dropdown(["Mum", "Dad", "Ada"], value="Mum", label="The prism of", allow_select_none=False)
    mo.vstack([person, prism])
    return (person,)


@app.cell
def _(one, person, prism):
    prism.show(figures.prism, one, person.value)


@app.cell
def _(set_changes):
    def _question(text, changes):
        def compute():
            scenario = load("second_car", changes)
            return second_car.exercise_answer(solve(scenario), solve(with_second_car(scenario)), PRICE)

        return ui.Question(text, compute, lambda: set_changes(changes))

    ui.predictions(
        _question("The bus is slowed from 32 minutes to 45. Does a second car pay now?", {"link5.time": "45 min"}),
        _question("Fuel doubles: a car costs 1 a minute to run. Does a second car pay now?", {"car.running_cost": 1}),
        _question("Mum may no longer take the bus. Does a second car pay now?", {"Mum.modes": []}),
    )


if __name__ == "__main__":
    app.run()
