// Reads and writes times as Python's Clock does. A cell that it cannot read gives NaN, and is left to the table.
// `read` turns a typed time into steps and `write` back; `length` reads a duration. `gap` and `firstTick` place at
// most `mostTicks` ticks on an axis, and a drag moves by `snap` steps.
function clockOf(settings, mostTicks) {
  const step = Number(text(settings, "step_seconds")) || 60;
  function seconds(typed) {
    const [, hour, minute, second, half] = typed.match(/^(\d+)(?::(\d\d))?(?::(\d\d))?\s*(?:([ap])\.?m\.?)?$/i) ?? [];
    if (!minute && !half) return NaN;
    return (
      (half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)) * 3600 + (minute ?? 0) * 60 + Number(second ?? 0)
    );
  }
  const start = seconds(text(settings, "day_start")),
    timed = !Number.isNaN(start),
    two = (n) => String(n).padStart(2, "0");
  const units = (typed) =>
    [...typed.matchAll(/([\d.]+)\s*([smh])/gi)].reduce(
      (sum, [, n, u]) => sum + n * { s: 1, m: 60, h: 3600 }[u.toLowerCase()],
      0,
    );
  const length = (typed) => (/^\d*$/.test(typed) ? Number(typed) : Math.ceil(units(typed) / step));
  const read = (typed) =>
    /^\d+$/.test(typed) ? Number(typed) : Math.max(0, Math.round((seconds(typed) - start) / step));
  function write(steps) {
    const s = start + steps * step;
    return timed
      ? `${Math.floor(s / 3600)}:${two(Math.floor(s / 60) % 60)}${s % 60 ? `:${two(s % 60)}` : ""}`
      : String(steps);
  }
  const horizon = read(text(settings, "horizon")) || length(text(settings, "horizon"));
  const gaps = timed
    ? [5, 10, 30, 60, 120, 360, 1440].map((m) => (m * 60) / step)
    : [1, 2, 5, 10, 20, 50, 100, 200, 500, 2000, 10000];
  const gap = gaps.find((each) => each >= 1 && horizon / each <= mostTicks) ?? horizon;
  return {
    read,
    write,
    length,
    horizon,
    gap,
    firstTick: timed ? (gap - ((start / step) % gap)) % gap : 0,
    snap: timed && horizon > 300 ? Math.max(1, Math.round(300 / step)) : 1,
  };
}
