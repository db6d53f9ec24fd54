"""The chance that an activity is performed, against its benefit."""

from happviz.analysis.benefits import useful_range
from happviz.analysis.choice.logit import household_chances, percent
from happviz.analysis.patterns import Benefits, PatternTable
from happviz.figures import theme as t
from happviz.scenario.plan import amount

_POINTS = 60


@t.Drawing
def chance_curve(table: PatternTable, benefits: Benefits, activity: str, scale: float) -> t.Spec:
    """The S-shaped chance at a scale, over the step that the best day takes at the break point."""
    title = f"Chance against the benefit of {t.short(activity)}"
    if (step := table.break_point(activity, benefits)) is None:
        return t.message(title, "No benefit changes whether it is performed.")

    def chance_at(benefit: float) -> tuple[float, float]:
        return benefit, household_chances("", table, {**benefits, activity: benefit}, scale).activities[activity]

    low, high = useful_range(benefits[activity], step)
    points = [chance_at(low + (high - low) * n / _POINTS) for n in range(_POINTS + 1)]
    now, colour = chance_at(benefits[activity]), t.PLANS[1]
    data = [
        t.lines([[(low, 0), (step, 0), (step, 1), (high, 1)]], t.GREY, 2, "dot"),
        t.lines([points], colour, 3),
        t.hover_points(points, [f"at a benefit of {x:.1f} the chance is {t.safe(percent(y))}" for x, y in points]),
        t.dots([now], size=12, color=colour),
    ]
    before_step = now[0] < step  # each label then has its own side of the curves
    beside = {"xanchor": "right", "yanchor": "bottom"} if before_step else {"xanchor": "left", "yanchor": "top"}
    words = [
        t.label(*now, f"<b> now {t.safe(percent(now[1]))} </b>", font={"color": colour}) | beside,
        t.label(step, 1, f"no doubt: a step at {amount(step)}", yanchor="bottom", font={"color": t.GREY}),
    ]
    return t.figure(
        data,
        title,
        320,
        "Doubt rounds the step into an S",
        alt=f"With no doubt it is performed above {amount(step)}. At {amount(now[0])} its chance is {percent(now[1])}",
        xaxis=t.axis("benefit", range=[low, high], fixedrange=True),
        yaxis=t.axis("chance", range=[-0.1, 1.14], tickvals=[0, 0.25, 0.5, 0.75, 1], tickformat=".0%", fixedrange=True),
        annotations=words,
    )
