// Activity windows on a timeline. Drag a window to move it, or an edge to stretch it. The arrow keys do the same.
const [GRIP, MOST_LANES, NARROW] = [24, 30, 560];

// Reads and writes times as Python's Clock does. A cell that it cannot read gives NaN, and is left to the table.
function clockOf(settings, mostTicks) {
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
  const gap = gaps.find((each) => each >= 1 && horizon / each <= mostTicks) ?? horizon;
  return { read, write, length, horizon, gap, firstTick: timed ? (gap - ((start / step) % gap)) % gap : 0, snap: timed && horizon > 300 ? Math.max(1, Math.round(300 / step)) : 1 };
}

function windowsView(store, model) {
  const svg = h("svg:svg", { role: "group", "aria-label": "activity windows" });
  const box = h("div", { class: "windows" }, svg, h("div", { class: "bar hint" }, "Gold: when an activity may begin, and below it, end. Drag a window or its edges, or use the arrow keys. The line is its least length."));
  let drawn = null, wide = 900;  // the drawing's units are pixels, so that handles keep their size on a phone
  onWidth(box, (width) => { [wide, drawn] = [width, null]; update(); });

  function update() {
    if (drawn === (drawn = store.tables)) return;
    const margin = 1.5 * GRIP, gutter = wide < NARROW ? margin : 120 + margin, span = wide - gutter - margin;
    const { tables } = store, clock = clockOf(tables.settings[0], span / 42), { horizon } = clock;
    const scale = span / horizon, x = (step) => gutter + Math.min(step, horizon) * scale;
    const rows = tables.activities.map((row, index) => ({ row, index })).filter(({ row }) => text(row, "name")).slice(0, horizon > 0 ? MOST_LANES : 0);
    const parts = [];
    let top = 22;

    function shift(index, key, [first, last], moves, wanted) {
      const least = moves === "last" ? first - last : -first, most = moves === "first" ? last - first : horizon - last;
      const by = Math.min(most, Math.max(least, wanted));
      store.edit((edited) => Object.assign(edited.activities[index], {
        [`${key}_first`]: clock.write(first + (moves === "last" ? 0 : by)), [`${key}_last`]: clock.write(last + (moves === "first" ? 0 : by)),
      }), `window ${index} ${key}`);
    }

    function handle({ row, index }, key, ends, moves, left, y, width) {
      const now = ends[moves === "last" ? 1 : 0], part = { both: "window", first: "earliest", last: "latest" }[moves];
      return h("svg:rect", {
        class: `grip ${moves}`, x: left, y, width, height: GRIP, rx: 4, tabindex: 0, role: "slider", "data-key": `${index} ${key} ${moves}`,
        "aria-label": `${text(row, "name")}: ${moves === "both" ? `${key} ${part}` : `${part} ${key}`}`, "aria-valuemin": 0, "aria-valuemax": horizon, "aria-valuenow": now,
        "aria-valuetext": moves === "both" ? ends.map(clock.write).join(" to ") : clock.write(now),
        onpointerdown: (press) => {
          const origin = press.clientX;
          press.target.focus({ preventScroll: true });
          drag(press, (event) => shift(index, key, ends, moves, Math.round((event.clientX - origin) / scale / clock.snap) * clock.snap), () => store.endGesture());
        },
        onkeydown: (event) => {
          const by = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -12, PageUp: 12, Home: -Infinity, End: Infinity }[event.key];
          if (!by) return;
          event.preventDefault();
          shift(index, key, ends, moves, by * clock.snap);
        },
      });
    }

    function bar(each, key) {
      const typed = ["first", "last"].map((side) => text(each.row, `${key}_${side}`)), y = top;
      const ends = [typed[0] ? clock.read(typed[0]) : 0, Math.min(horizon, typed[1] ? clock.read(typed[1]) : horizon)];
      top += GRIP;
      if (!(ends[0] <= ends[1])) return null;
      const [from, to] = [x(ends[0]) - 2, x(ends[1]) + 2], spare = Math.max(0, GRIP - (to - from)) / 2, [left, right] = [from - spare, to + spare];
      parts.push(h("svg:g", { "data-window": `${each.index + 1} ${key}` },
        h("svg:title", {}, `${text(each.row, "name")} may ${key === "start" ? "begin" : "end"} from ${clock.write(ends[0])} to ${clock.write(ends[1])}`),
        h("svg:rect", { class: `window ${typed.join("") ? "" : "open"}`, x: from, y: y + 3, width: to - from, height: GRIP - 6 }),
        h("svg:path", { class: "edge", d: `M${left - 2},${y + 6}v12l-7,-6ZM${right + 2},${y + 6}v12l7,-6Z` }),
        handle(each, key, ends, "first", left - GRIP, y, GRIP), handle(each, key, ends, "both", left, y, right - left), handle(each, key, ends, "last", right, y, GRIP)));
      return ends;
    }

    for (const each of rows) {
      const { row } = each, colour = colourOf(tables, model.get("palette"), row), name = titleOf(tables, row).slice(0, wide < NARROW ? 40 : 16);
      parts.push(h("svg:circle", { cx: 5, cy: top + 12, r: 5, fill: colour }), h("svg:text", { x: 15, y: top + 17, "font-weight": 700 }, name));
      if (wide < NARROW) top += 20;
      const begins = bar(each, "start"), y = top - 1;
      if (text(row, "end_first") || text(row, "end_last")) bar(each, "end");
      if (begins) {
        const until = x(Math.max(begins[0] + (clock.length(text(row, "duration")) || 0), clock.read(text(row, "end_first")) || 0));
        parts.push(h("svg:line", { x1: x(begins[0]), x2: until, y1: y, y2: y, stroke: colour, "stroke-width": 3.5, "pointer-events": "none" }));
      }
      top += 5;
    }
    for (let step = clock.firstTick; rows.length && step <= horizon; step += clock.gap) {
      parts.unshift(h("svg:line", { class: "rule", x1: x(step), x2: x(step), y1: 17, y2: top }), h("svg:text", { class: "small", x: x(step), y: 13, "text-anchor": "middle" }, clock.write(step)));
    }
    svg.setAttribute("height", top);
    redraw(svg, parts);
    box.hidden = !rows.length;
  }

  return { box, update };
}
