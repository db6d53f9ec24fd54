import marimo

__generated_with = "0.26.1"
app = marimo.App(width="full", app_title="A real city")

with app.setup:
    from functools import partial

    import marimo as mo

    from happviz import figures, load, ui
    from happviz.analysis.home_costs import home_costs, wherever
    from happviz.analysis.reach import anchors, reach
    from happviz.figures.street_prism import street_prism
    from happviz.lessons import city


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    # Where should this family live?
    Colours give the **cost** of an invented family's day from each home in Coquimbo and La Serena, Chile: minutes of travel,
    waiting and driving, less what the activities are worth. Lower is better. Click to move there.
    """)


@app.cell
def _():
    lesson = ui.lesson_controls("city_everyday", "city", "auto")
    editor, solver, engine = lesson.controls
    lesson.sidebar
    return lesson, editor, engine, solver


@app.cell
def _(editor, engine, solver):
    result = solver.solve(editor, engine.value)
    return (result,)


@app.cell
def _(lesson):
    city_map, town = city.CityMap(lesson.editor, lesson.solver), city.TownPicker(lesson.editor)
    day, area_map, prism, paths = (ui.Plot() for _ in range(4))
    first, second = ui.Chooser("After", "lecture"), ui.Chooser("and before", "meeting")
    homes_worker = ui.worker()
    return area_map, city_map, day, first, paths, homes_worker, prism, second, town


@app.cell
def _(city_map):
    city_map.plot


@app.cell
def _(city_map, engine, homes_worker, result):
    # The key `wherever` leaves the home out, so that moving it does not work the costs out again.
    _costs = homes_worker.compute(
        ("homes", wherever(result.scenario)), partial(home_costs, result.scenario), shared=True
    )
    city_map.show(result, _costs, engine.value)


@app.cell
def _(city_map, result):
    action = city_map.actions(result.scenario)
    action


@app.cell
def _(day, homes_worker):
    mo.vstack([homes_worker, day], gap=0)


@app.cell
def _(day, result):
    day.show(figures.timeline, result)
    ui.home_notes(result)


@app.cell
def _(lesson):
    lesson.tables


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    A cost below zero means that the day is worth more than its trouble. Drag the map to pan and scroll to zoom. Each trip is routed on exact street times, respecting one-way streets, and rounded up to a whole minute once. Rush
    hour is in the Settings tab.

    ## What is within reach?
    Between two fixed activities, a spot $x$ is in the **potential path area** when the detour leaves time to stay:
    $\text{stay}(x) = t_\text{due} - t_\text{leave} - t(A,x) - t(x,B) \ge 0$, less the time to reach the doors.
    """)


@app.cell
def _(first, result, second):
    after, before = first.among(anchors(result.scenario)), second.among(anchors(result.scenario))
    mo.hstack([after, before], justify="start", wrap=True)
    return after, before


@app.cell
def _(area_map):
    area_map


@app.cell
def _(after, area_map, before, result):
    area = None
    if city.has_area(result.scenario, after.value, before.value):
        area = reach(result.scenario, after.value, before.value)
    area_map.show(figures.street_map, result.scenario, area)
    mo.hstack([ui.table(area.candidates() if area else []), city.map_downloads(result, area)], align="start", wrap=True)
    return (area,)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## The prism over the streets
    The area is the shadow of a prism. The gap between its underside and its lid is the time one could stay. Below it
    is the whole day, along the streets.
    """)


@app.cell
def _(paths, prism):
    mo.vstack([prism, paths])


@app.cell
def _(area, paths, prism, result):
    prism.show(street_prism, result, area)
    paths.show(figures.trajectories_3d, result)


@app.cell(hide_code=True)
def _():
    mo.md(r"""
    ## Your own town
    This needs the internet, once for each town. The family moves there with its places in the same pattern.
    """)


@app.cell
def _(town):
    town_box, move = town.controls()
    town_worker = ui.worker()
    mo.vstack([mo.hstack([town_box, move], justify="start", wrap=True), town_worker])
    return town_worker, move


@app.cell
def _(town_worker, move, town):
    town.fetch(move.value, town_worker)


@app.cell
def _(lesson):
    _ask, _later = ui.QuestionMaker(lesson.editor, "city_everyday"), {"meeting.start": ["12:50", "13:45"]}

    def _beach():
        rows = reach(load("city_everyday", _later), "lecture", "meeting").candidates()
        stays = {row["place"]: row["minutes there"] for row in rows if row["within reach"] == "yes"}
        listed = ", ".join(f"{place} {minutes}" for place, minutes in stays.items())
        return "beach" in stays, f"Minutes she could stay: {listed}."

    ui.predictions(
        _ask.cost(
            "The family moves next to the port, where Luis works. What happens to the cost?",
            {"home.x": -71.335, "home.y": -29.956},
        ),
        ui.break_point(_ask, "What must the run on the beach be worth before Ana goes?", "run", (10, 25)),
        ui.Question(
            "The meeting may start as late as 13:45. Can Ana reach the beach before it, after her lecture?",
            _beach,
            _ask.loads(_later),
        ),
    )


if __name__ == "__main__":
    app.run()
