"""How the regional simulation converges (Fig. 15)."""

from typing import TYPE_CHECKING

from happviz.figures import theme as t

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation

_LOOKS = {
    "optimal": ("toward the system optimum", t.PALETTE[0]),
    "equilibrium": ("toward user equilibrium", t.PALETTE[1]),
}


@t.Drawing
def trip_time_index(*simulations: "Simulation") -> t.Spec:
    """Time on the road over free-flow time, by iteration, for one simulation or several."""
    data, keys = [], []
    for simulation in simulations:
        (name, colour), points = _LOOKS[simulation.objective], list(enumerate(simulation.trip_time_index, 1))
        data += [
            t.lines([points], colour, 2.5),
            t.dots(points, [f"iteration {i}: {value:.3f}" for i, value in points], size=5, color=colour),
        ]
        keys.append(t.legend_entry(f"{name}: {points[-1][1]:.3f}", colour))
    axes: t.Spec = {"xaxis": t.axis("iteration"), "yaxis": t.axis("trip time over free-flow time")}
    alt = "; ".join(
        f"{_LOOKS[s.objective][0]} it goes from {s.trip_time_index[0]:.2f} to {s.trip_time_index[-1]:.2f}"
        for s in simulations
    )
    return t.with_legend(t.figure(data, "Trip time index", 340, alt=alt, **axes), keys)
