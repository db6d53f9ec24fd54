import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="When to leave?")

with app.setup:
    import marimo as mo

    from happviz import figures, load, solve, ui
    from happviz.analysis.departures import rush_hour
    from happviz.figures.departure_costs import departure_costs
    from happviz.lessons import when_to_leave

    FIRST = {"early": 0.6, "late": 2.4, "peak": 20, "delay": 20, "school_run": False}  # where the controls start
    PRICES = {"early": (0.1, 0.9), "late": (0.2, 5)}  # the ends of two sliders
    MORNING = range(181)  # the departures to draw, in minutes after 7:00


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # When should Sam leave for work?
    Sam prefers to begin at 9:00, and the drive takes 20 minutes, except in the rush hour. Sit in the queue, or dodge it
    and be early or late? Move the sliders until the choice flips.
    """)


@app.function
def commute(early, late, peak, delay, school_run):
    """Sam's best day. The queue peaks `peak` minutes after 8:00, and then takes `delay` minutes."""
    sample = load("when_to_leave")
    changes = {
        "work.prefer": "9:00",
        "early_cost": early,
        "late_cost": late,
        "home-school.times": rush_hour(sample.links[0], sample.clock.latest("8:00") + peak, delay),
        "lessons.required": school_run,
    }
    return when_to_leave.choice_in(solve(load(sample, changes)), MORNING)


@app.cell
def _():
    get_values, set_values = mo.state(FIRST)
    verdict, downloads_source = ui.worker(), ui.solver().widget
    verdict_widget = verdict.widget
    bars, day = ui.Plot(), ui.Plot()
    usual = commute(**FIRST)
    return bars, day, downloads_source, get_values, set_values, usual, verdict, verdict_widget


@app.cell
def _(downloads_source, get_values, verdict):
    _now, _looks = get_values(), {"show_value": True, "full_width": True}
    early = mo.ui.slider(*PRICES["early"], 0.05, value=_now["early"], label="A minute early costs", **_looks)
    late = mo.ui.slider(*PRICES["late"], 0.2, value=_now["late"], label="A minute late costs", **_looks)
    delay = mo.ui.slider(0, 50, 2, value=_now["delay"], label="The queue at its peak, in minutes", **_looks)
    peak = mo.ui.slider(-30, 55, 5, value=_now["peak"], label="It peaks … minutes after 8:00", **_looks)
    school_run = mo.ui.switch(_now["school_run"], label="Add the school run")
    ui.sidebar(verdict, early, late, delay, peak, school_run, ui.downloads(downloads_source))
    return delay, early, late, peak, school_run


@app.cell
def _(bars):
    bars


@app.cell
def _(bars, day, delay, downloads_source, early, late, peak, school_run, set_values, usual, verdict_widget):
    choice = commute(early.value, late.value, int(peak.value), int(delay.value), school_run.value)
    downloads_source.result = choice.result
    when_to_leave.show_verdict(verdict_widget, choice, usual, lambda: set_values(dict(FIRST)))
    bars.show(departure_costs, choice.options, choice.chosen, choice.clock, MORNING)
    day.show(figures.timeline, choice.result)
    ui.text("\n".join(when_to_leave.flip_words(choice, PRICES)))


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    A **cost** is in minutes of travel, and includes the drive home on empty roads. Unlike a window, a **preferred
    time** may be missed, at a price for each minute. Sam leaves at $t$, drives for $T(t)$, arrives at $a = t + T(t)$,
    and prefers $t^*$. The morning costs

    $$T(t) + \beta\,(t^* - a)^+ + \gamma\,(a - t^*)^+$$

    where $x^+$ is $\max(0, x)$. The first two sliders are $\beta$ and $\gamma$. They start near the ratios that
    Small (1982) found for commuters.

    ## Now add a school run
    Turn on **Add the school run**. Ada's school lies just beyond the queue. She must be left there between 8:15 and
    8:45, which is a hard window, and is fetched on the way home. Her minutes in the car count too, so the queue costs
    double.
    """)


@app.cell
def _(day):
    day


@app.cell
def _(set_values, usual):
    def _question(text, **changed):
        return ui.Question(
            text,
            lambda: when_to_leave.exercise_answer(usual, commute(**FIRST | changed)),
            lambda: set_values(FIRST | changed),
            when_to_leave.SHIFTS,
        )

    ui.predictions(
        _question("A strict new boss: a minute late costs 4.8, not 2.4. When does Sam leave?", late=4.8),
        _question("Roadworks double the queue, to 40 minutes at its peak. When does Sam leave?", delay=40),
        _question("The whole rush hour comes half an hour earlier. When does Sam leave?", peak=-10),
    )


if __name__ == "__main__":
    app.run()
