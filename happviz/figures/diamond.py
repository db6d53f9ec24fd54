"""The classic prism on one road, which is a diamond."""

from happviz.figures import theme as t
from happviz.scenario.clock import Clock

_CLOCK, _LONGEST = Clock(60, 12 * 3600), 90
_SHOP_KM, _SHOWN_KM = 3, 8


@t.Drawing
def diamond(minutes: float, speed: float) -> t.Spec:
    """Where one can be on a straight road in a break of some minutes from work, at `speed` km/h."""
    colour, pace = t.PALETTE[0], speed / 60
    far, trip = pace * minutes / 2, _SHOP_KM / pace
    stay = minutes - 2 * trip
    cones: list[list[t.Point]] = [[(_LONGEST * 2, side * pace * _LONGEST * 2), (0, 0)] for side in (1, -1)]
    cones += [[(minutes - _LONGEST * 2, side * pace * _LONGEST * 2), (minutes, 0)] for side in (1, -1)]
    corners = [(0, 0), (minutes / 2, far), (minutes, 0), (minutes / 2, -far), (0, 0)]
    data = [
        t.lines(cones, t.tint(t.GREY, 0.6), 1, "dot"),
        t.lines([corners], colour, 1.5, fill="toself", fillcolor=t.tint(colour, 0.14)),
        t.lines([[(-20, _SHOP_KM), (_LONGEST + 20, _SHOP_KM)]], t.GOLD, 1.5),
        t.lines([[(-20, 0), (0, 0)], [(minutes, 0), (_LONGEST + 20, 0)]], colour, 7),
    ]
    if stay >= 0:
        data.append(t.lines([[(0, 0), (trip, _SHOP_KM), (minutes - trip, _SHOP_KM), (minutes, 0)]], colour, 3.5))
    words = [
        t.label(-14, 0, "at work", xanchor="left", yanchor="bottom", yshift=4),
        t.label(_LONGEST + 14, 0, "back at work", xanchor="right", yanchor="bottom", yshift=4),
        t.label(_LONGEST + 14, _SHOP_KM, "a shop", xanchor="right", yanchor="bottom"),
    ]
    note = f"You can get {far:.1f} km away. The shop, at {_SHOP_KM} km, "
    note += f"leaves {stay:.0f} minutes to spend there" if stay >= 0 else "is out of reach"
    xaxis = t.time_axis(_CLOCK, -14, _LONGEST + 14, showgrid=False, fixedrange=True)
    yaxis = t.axis("km along the road", range=[-_SHOWN_KM, _SHOWN_KM], fixedrange=True)
    title = "A lunch break on one road"
    return t.figure(
        data, title, 330, note, f"A diamond in space and time. {note}", xaxis=xaxis, yaxis=yaxis, annotations=words
    )
