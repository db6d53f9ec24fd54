import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="A second car?")

with app.setup:
    import marimo as mo
    from happviz.figures.saving import saving

    from happviz import figures, load, ui
    from happviz.ui import second_car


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
    answer, solving = ui.worker(), ui.solver().widget
    one_car, two_cars, paths, sums, by_fare, by_headway, paper_day, prism = (ui.Plot() for _ in range(8))
    box = answer.widget
    return (
        answer,
        box,
        by_fare,
        by_headway,
        get_changes,
        one_car,
        paper_day,
        paths,
        prism,
        set_changes,
        solving,
        sums,
        two_cars,
    )


@app.cell
def _(answer, get_changes, set_changes, solving):
    changed = load("second_car", get_changes())
    undo = (lambda: set_changes({})) if get_changes() else None
    headway, fare, price = second_car.sliders()
    ui.sidebar(answer, headway, fare, price, ui.downloads(solving))
    return changed, fare, headway, price, undo


@app.cell
def _(one_car, two_cars):
    mo.vstack([one_car, two_cars], gap=0)


@app.cell
def _(changed, fare, headway, one_car, solving, two_cars):
    family = second_car.with_bus(headway.value, fare.value, changed)
    one, two = second_car.both_days(family)
    solving.result = one
    one_car.show_if(figures.timeline, one, None, [two], title="With one car")
    two_cars.show_if(figures.timeline, two, None, [one], title="With two cars")
    return family, one, two


@app.cell
def _(box, one, price, two, undo):
    second_car.tell(box, one, two, price.value, undo)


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
    paper_one, paper_two = second_car.both_rules()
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
    ui.at_home(one)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Where exactly does the answer flip?
    Each plan's cost is a straight line in the fare, so the flip is found exactly. The **headway**, the time between two
    buses, is another matter: a rarer bus can be better if it happens to arrive just before work begins.
    """)


@app.cell
def _(by_fare, by_headway):
    flipping = ui.worker()
    mo.vstack([flipping, ui.beside(by_fare, by_headway)])
    return (flipping,)


@app.cell
def _(by_fare, by_headway, family, flipping, price):
    found = flipping.compute((family, price.value), lambda watch: second_car.savings(family, price.value, watch))
    if found:
        by_fare.show(saving, found[0], "the fare")
        by_headway.show(saving, found[1], "minutes between buses")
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
    ui.predictions(
        second_car.question(
            "The bus is slowed from 32 minutes to 45. Does a second car pay now?", {"link5.time": "45 min"}, set_changes
        ),
        second_car.question(
            "Fuel doubles: a car costs 1 a minute to run. Does a second car pay now?",
            {"car.running_cost": 1},
            set_changes,
        ),
        second_car.question(
            "Mum may no longer take the bus. Does a second car pay now?", {"Mum.modes": []}, set_changes
        ),
    )


if __name__ == "__main__":
    app.run()
