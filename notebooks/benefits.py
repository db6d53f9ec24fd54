import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="Where do benefits come from?")

with app.setup:
    import marimo as mo

    from happviz import chances, infer, load, ui
    from happviz.analysis.benefits import benefit_map
    from happviz.analysis.patterns import result_from
    from happviz.figures.chance_curve import chance_curve
    from happviz.figures.estimate_intervals import estimate_intervals
    from happviz.figures.explaining_region import explaining_region
    from happviz.figures.pattern_chances import pattern_chances
    from happviz.lessons import benefits
    from happviz.runtime.deadline import Deadline

    DAYS = {
        "went shopping and to the gym": ["shopping", "gym"],
        "went only to the gym": ["gym"],
        "went only shopping": ["shopping"],
        "went straight home": [],
    }
    # Where the controls start.
    FIRST = {"did": "went shopping and to the gym", "shopping": 16, "gym": 14, "scale": 5, "households": 200}
    SIZES = [25, 50, 100, 200, 400, 800, 1600, 3200]  # of the sample
    BUS = {"name": "9", "stops": ["gym", "Elm Road"], "run_times": ["9 min"], "every": "10 min"}


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Where do benefits come from?
    A **benefit** is the minutes of travel that someone would give for an activity. Nobody can measure it, but we can
    see what people do. What does one evening of Kim's tell us?
    """)


@app.function
def kims_day(shopping, gym):
    """Kim's day, with these two benefits."""
    return load("after_work", {"shopping.benefit": shopping, "gym.benefit": gym})


@app.function
def survey(day, scale, households, seed):
    """Generate neighbours' days with Kim's benefits, and estimate those back from ever more of the days."""
    days = benefits.generate_days(benefits.neighbours(day), benefits.open_benefits(day), scale, households, seed)
    return benefits.growing_fits(days, SIZES)


@app.cell
def _():
    get_values, set_values = mo.state(FIRST)
    verdict, downloads_source = ui.worker(), ui.solver().widget
    verdict_widget = verdict.widget
    region, bars, curve, intervals = ui.Plot(), ui.Plot(), ui.Plot(), ui.Plot()
    return bars, curve, downloads_source, get_values, intervals, region, set_values, verdict, verdict_widget


@app.cell
def _(downloads_source, get_values, verdict):
    _now, _looks = get_values(), {"show_value": True, "full_width": True}
    shopping = mo.ui.slider(0, 40, value=_now["shopping"], label="Benefit of shopping", **_looks)
    gym = mo.ui.slider(0, 40, value=_now["gym"], label="Benefit of the gym", **_looks)
    ui.sidebar(verdict, shopping, gym, ui.downloads(downloads_source))
    return gym, shopping


@app.cell
def _(gym, shopping):
    day = kims_day(shopping.value, gym.value)
    table = benefits.table_of(day)
    return day, table


@app.cell
def _(get_values):
    did = mo.ui.dropdown(list(DAYS), value=get_values()["did"], label="After work, Kim", allow_select_none=False)
    did
    return (did,)


@app.cell
def _(region):
    region


@app.cell
def _(day, did, downloads_source, region, set_values, table, verdict_widget):
    explained = infer(day, DAYS[did.value])
    downloads_source.result = result_from(day, [table])
    benefits.show_verdict(verdict_widget, explained, table, lambda: set_values(dict(FIRST)))
    _map = benefit_map(day, "shopping.benefit", "gym.benefit", Deadline())
    _nearest = explained.benefits["shopping"], explained.benefits["gym"]
    region.show(explaining_region, _map, explained.performed, _nearest)
    ui.text(benefits.effort_words(table))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    Each region is a **pattern**: a set of activities that fits in a day. Its **effort** is the travel and waiting of its
    best plan, and its **cost** is the effort less the benefits. Kim's day says only that its pattern cost no more than
    any other. So one day bounds the benefits, and never gives them.

    ## Add some doubt
    Kim does not do the same each evening: the weather changes, and so does the mood. Let each pattern's cost be off by
    a random amount, whose size is the **scale**.
    """)


@app.cell
def _(get_values):
    scale = mo.ui.slider(0.5, 15, 0.5, value=get_values()["scale"], label="The scale, in minutes", show_value=True)
    scale
    return (scale,)


@app.cell
def _(bars, curve):
    ui.beside(bars, curve)


@app.cell
def _(bars, curve, day, scale, table):
    (kim,) = chances(day, scale.value).households
    bars.show(pattern_chances, kim)
    curve.show(chance_curve, table, benefits.open_benefits(day), "gym", scale.value)
    return (kim,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    This is the **logit**. With the scale $S$, a pattern of cost $c_i$ has the chance

    $$P_i = \frac{e^{-c_i/S}}{\sum_j e^{-c_j/S}}$$

    It treats similar patterns as unrelated, though whoever is too tired for one day with the gym is too tired for both.

    ## Watch many households
    **These households are generated, not surveyed.** Each lives and works somewhere in Kim's town, so their efforts
    differ. Each draws one day by the logit, with the benefits and the scale that you set. The estimator sees only their
    efforts and their days, and finds the values under which those days are likeliest.
    """)


@app.cell
def _(get_values):
    households = mo.ui.slider(steps=SIZES, value=get_values()["households"], label="Households", show_value=True)
    seed = mo.ui.button(value=1, on_click=lambda seed: seed + 1, label="Generate others")
    mo.hstack([households, seed], justify="start", gap=2, wrap=True)
    return households, seed


@app.cell
def _(intervals):
    intervals


@app.cell
def _(day, households, intervals, scale, seed):
    fits = survey(day, scale.value, households.value, seed.value)
    fit = fits[households.value]
    intervals.show(estimate_intervals, fits, benefits.open_benefits(day), scale.value)
    ui.text(benefits.fit_words(households.value, fit))
    return (fit,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## What is a new bus worth?
    A bus between the gym and Kim's road would take 9 minutes. It is worth something even if the best day does not use
    it, since on some evenings Kim would. The **logsum**, $-S \ln \sum_j e^{-c_j/S}$, is the cost of the day with all
    its choices counted. Its fall prices the bus.
    """)


@app.cell
def _():
    fare = mo.ui.slider(0, 12, value=2, label="The fare, in minutes of travel", show_value=True)
    fare
    return (fare,)


@app.cell
def _(day, fare, fit, kim, scale):
    _with_bus = benefits.with_line(day, BUS | {"fare": fare.value})
    access = benefits.Access(kim, chances(_with_bus, scale.value).households[0])
    ui.text(benefits.bus_words(access, day, _with_bus, "gym", fit))


@app.cell
def _(set_values):
    _first = kims_day(FIRST["shopping"], FIRST["gym"])

    def _gym_worth_40():
        _found = infer(kims_day(FIRST["shopping"], 40), DAYS[FIRST["did"]])
        return _found.change == 0, benefits.bound_words(_found, benefits.table_of(_first))

    def _more_doubt():
        _before, _after = (chances(_first, each).households[0] for each in (FIRST["scale"], 10))
        return benefits.chance_answer(_before, _after, "gym")

    ui.predictions(
        ui.Question(
            "Kim went shopping and to the gym. Could the gym be worth as much as 40?",
            _gym_worth_40,
            lambda: set_values(FIRST | {"gym": 40}),
        ),
        ui.Question(
            "The scale doubles, from 5 to 10. What happens to the chance of the gym?",
            _more_doubt,
            lambda: set_values(FIRST | {"scale": 10}),
            benefits.TRENDS,
        ),
        ui.Question(
            "You observe 800 households, not 200. How wide is the interval for the gym then?",
            lambda: benefits.width_answer(survey(_first, FIRST["scale"], 800, 1), "gym", 200, 800),
            lambda: set_values(FIRST | {"households": 800}),
            list(benefits.WIDTHS),
        ),
    )


if __name__ == "__main__":
    app.run()
