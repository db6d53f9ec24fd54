// Activity windows on a timeline. Drag a window to move it, or an edge to stretch it.
const [SPAN, GUTTER, LANE, MOST_LANES] = [900, 130, 30, 30];

// Reads and writes times as Python's Clock does. A cell that it cannot read gives NaN, and is left to the table.
function clockOf(settings) {
  const step = Number(text(settings, "step_seconds")) || 60;
  function seconds(typed) {
    const [, hour, minute, second, half] = typed.match(/^(\d+)(?::(\d\d))?(?::(\d\d))?\s*(?:([ap])\.?m\.?)?$/i) ?? [];
    if (!minute && !half) return NaN;
    return (half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)) * 3600 + (minute ?? 0) * 60 + Number(second ?? 0);
  }
  const start = seconds(text(settings, "day_start")), timed = !Number.isNaN(start), two = (n) => String(n).padStart(2, "0");
  const units = (typed) => [...typed.matchAll(/([\d.]+)\s*([smh])/gi)].reduce((sum, [, n, u]) => sum + n * { s: 1, m: 60, h: 3600 }[u.toLowerCase()], 0);
  const length = (typed) => (/^\d*$/.test(typed) ? Number(typed) : Math.ceil(units(typed) / step));
  const read = (typed) => (/^\d+$/.test(typed) ? Number(typed) : Math.max(0, Math.round((seconds(typed) - start) / step)));
  function write(steps) {
    const s = start + steps * step;
    return timed ? `${Math.floor(s / 3600)}:${two(Math.floor(s / 60) % 60)}${s % 60 ? `:${two(s % 60)}` : ""}` : String(steps);
  }
  const horizon = read(text(settings, "horizon")) || length(text(settings, "horizon"));
  const gaps = timed ? [5, 10, 30, 60, 120, 360, 1440].map((m) => (m * 60) / step) : [1, 2, 5, 10, 20, 50, 100, 200, 500, 2000, 10000];
  const gap = gaps.find((each) => each >= 1 && horizon / each <= 17) ?? horizon;
  return { read, write, length, horizon, gap, firstTick: timed ? (gap - ((start / step) % gap)) % gap : 0, snap: timed && horizon > 300 ? Math.max(1, Math.round(300 / step)) : 1 };
}

function windowsView(store, model) {
  const svg = h("svg:svg", { "aria-label": "activity windows" });
  const box = h("div", { class: "windows" }, svg, h("div", { class: "bar hint" }, "Gold: when an activity may begin, and below it, end. Drag a window or its edges. The line is its duration."));

  let drawn = null;

  function update() {
    if (drawn === (drawn = store.tables)) return;
    const { tables } = store, clock = clockOf(tables.settings[0]), { horizon } = clock;
    const scale = (SPAN - GUTTER - 24) / horizon, x = (step) => GUTTER + Math.min(step, horizon) * scale;
    const rows = tables.activities.map((row, index) => ({ row, index })).filter(({ row }) => text(row, "name")).slice(0, horizon > 0 ? MOST_LANES : 0);
    const height = 22 + LANE * rows.length, parts = [];

    function press(event, index, key, [first, last], moves) {
      const origin = pointIn(svg, event).x;
      box.closest(".editor").focus({ preventScroll: true });
      drag(event, (now) => {
        const wanted = Math.round((pointIn(svg, now).x - origin) / scale / clock.snap) * clock.snap;
        const least = moves === "last" ? first - last : -first, most = moves === "first" ? last - first : horizon - last;
        const by = Math.min(most, Math.max(least, wanted));
        store.edit((edited) => Object.assign(edited.activities[index], {
          [`${key}_first`]: clock.write(first + (moves === "last" ? 0 : by)), [`${key}_last`]: clock.write(last + (moves === "first" ? 0 : by)),
        }), `window ${index} ${key}`);
      }, () => store.endGesture());
    }

    function bar({ row, index }, key, y, high) {
      const typed = ["first", "last"].map((side) => text(row, `${key}_${side}`));
      const ends = [typed[0] ? clock.read(typed[0]) : 0, Math.min(horizon, typed[1] ? clock.read(typed[1]) : horizon)];
      if (!(ends[0] <= ends[1])) return null;
      const [left, right] = [x(ends[0]) - 3, x(ends[1]) + 3], grab = (moves) => (event) => press(event, index, key, ends, moves);
      parts.push(h("svg:g", { "data-window": `${index + 1} ${key}` },
        h("svg:title", {}, `${text(row, "name")} may ${key === "start" ? "begin" : "end"} from ${clock.write(ends[0])} to ${clock.write(ends[1])}`),
        h("svg:rect", { class: `window ${typed.join("") ? "" : "open"}`, x: left, y, width: right - left, height: high, onpointerdown: grab("both") }),
        h("svg:rect", { class: "edge first", x: left - 5, y, width: 5, height: high, rx: 2, onpointerdown: grab("first") }),
        h("svg:rect", { class: "edge last", x: right, y, width: 5, height: high, rx: 2, onpointerdown: grab("last") })));
      return ends;
    }

    for (let step = clock.firstTick; rows.length && step <= horizon; step += clock.gap) {
      parts.push(h("svg:line", { class: "rule", x1: x(step), x2: x(step), y1: 17, y2: height }), h("svg:text", { class: "small", x: x(step), y: 13, "text-anchor": "middle" }, clock.write(step)));
    }
    rows.forEach((each, lane) => {
      const top = 22 + LANE * lane, { row } = each, colour = colourOf(tables, model.get("palette"), row);
      const ending = text(row, "end_first") || text(row, "end_last");
      parts.push(h("svg:text", { x: GUTTER - 16, y: top + 16, "text-anchor": "end", style: `fill:${colour}`, "font-weight": 700 }, text(row, "name").slice(0, 15)));
      const begins = bar(each, "start", top + 1, ending ? 14 : 19);
      if (ending) bar(each, "end", top + 9, 14);
      if (begins) {
        const until = x(begins[0] + clock.length(text(row, "duration")));
        parts.push(h("svg:line", { x1: x(begins[0]), x2: until, y1: top + 25, y2: top + 25, stroke: colour, "stroke-width": 3.5, "pointer-events": "none" }));
      }
    });
    svg.setAttribute("viewBox", `0 0 ${SPAN} ${height}`);
    svg.replaceChildren(...parts);
    box.hidden = !rows.length;
  }

  return { box, update };
}
