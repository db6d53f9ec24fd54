// Activity windows on a timeline. Drag a window to move it, or an edge to stretch it. The arrow keys do the same.
const GRIP = 24; // the size in pixels of what can be dragged
const MOST_LANES = 30;
const NARROW = 560; // below this width, names go above their windows

function windowsView(store, model) {
  const svg = h("svg:svg", { role: "group", "aria-label": "activity windows" });
  const box = h(
    "div",
    { class: "windows" },
    svg,
    h(
      "div",
      { class: "bar hint" },
      "Gold: when an activity may begin, and below it, end. Drag a window or its edges, or use the arrow keys. The line is its least length, and ▾ a preferred time.",
    ),
  );
  let drawn = null,
    viewWidth = 900; // the drawing's units are pixels, so that handles keep their size on a phone
  onWidth(box, (width) => {
    [viewWidth, drawn] = [width, null];
    update();
  });

  function update() {
    if (drawn === store.tables) return;
    drawn = store.tables;
    const margin = 1.5 * GRIP,
      gutter = viewWidth < NARROW ? margin : 120 + margin,
      span = viewWidth - gutter - margin;
    const { tables } = store,
      clock = clockOf(tables.settings[0], span / 42),
      { horizon } = clock;
    const scale = span / horizon,
      x = (step) => gutter + Math.min(step, horizon) * scale;
    const rows = tables.activities
      .map((row, index) => ({ row, index }))
      .filter(({ row }) => text(row, "name"))
      .slice(0, horizon > 0 ? MOST_LANES : 0);
    const parts = [];
    let top = 22;

    // Moves the "start" or "end" window (`key`) of an activity by up to `wanted` steps.
    // `moves` says which of its ends move: "first", "last" or "both".
    function shift(index, key, [first, last], moves, wanted) {
      const least = moves === "last" ? first - last : -first,
        most = moves === "first" ? last - first : horizon - last;
      const by = Math.min(most, Math.max(least, wanted));
      store.edit(
        (edited) =>
          Object.assign(edited.activities[index], {
            [`${key}_first`]: clock.write(first + (moves === "last" ? 0 : by)),
            [`${key}_last`]: clock.write(last + (moves === "first" ? 0 : by)),
          }),
        `window ${index} ${key}`,
      );
    }

    function handle({ row, index }, key, ends, moves, left, y, width) {
      const now = ends[moves === "last" ? 1 : 0],
        part = { both: "window", first: "earliest", last: "latest" }[moves];
      return h("svg:rect", {
        class: `grip ${moves}`,
        x: left,
        y,
        width,
        height: GRIP,
        rx: 4,
        tabindex: 0,
        role: "slider",
        "data-key": `${index} ${key} ${moves}`,
        "aria-label": `${text(row, "name")}: ${moves === "both" ? `${key} ${part}` : `${part} ${key}`}`,
        "aria-valuemin": 0,
        "aria-valuemax": horizon,
        "aria-valuenow": now,
        "aria-valuetext": moves === "both" ? ends.map(clock.write).join(" to ") : clock.write(now),
        onpointerdown: (press) => {
          const origin = press.clientX;
          press.target.focus({ preventScroll: true });
          drag(
            press,
            (event) =>
              shift(index, key, ends, moves, Math.round((event.clientX - origin) / scale / clock.snap) * clock.snap),
            () => store.endGesture(),
          );
        },
        onkeydown: (event) => {
          const by = {
            ArrowLeft: -1,
            ArrowDown: -1,
            ArrowRight: 1,
            ArrowUp: 1,
            PageDown: -12,
            PageUp: 12,
            Home: -Infinity,
            End: Infinity,
          }[event.key];
          if (!by) return;
          event.preventDefault();
          shift(index, key, ends, moves, by * clock.snap);
        },
      });
    }

    // Draws one window in a new lane. Returns its [first, last] step, or null if that cannot be read.
    function bar(each, key) {
      const typed = ["first", "last"].map((side) => text(each.row, `${key}_${side}`)),
        y = top;
      const ends = [typed[0] ? clock.read(typed[0]) : 0, Math.min(horizon, typed[1] ? clock.read(typed[1]) : horizon)];
      top += GRIP;
      if (!(ends[0] <= ends[1])) return null;
      const [from, to] = [x(ends[0]) - 2, x(ends[1]) + 2],
        spare = Math.max(0, GRIP - (to - from)) / 2,
        [left, right] = [from - spare, to + spare];
      parts.push(
        h(
          "svg:g",
          { "data-window": `${each.index + 1} ${key}` },
          h(
            "svg:title",
            {},
            `${text(each.row, "name")} may ${key === "start" ? "begin" : "end"} from ${clock.write(ends[0])} to ${clock.write(ends[1])}`,
          ),
          h("svg:rect", {
            class: `window ${typed.join("") ? "" : "open"}`,
            x: from,
            y: y + 3,
            width: to - from,
            height: GRIP - 6,
          }),
          h("svg:path", { class: "edge", d: `M${left - 2},${y + 6}v12l-7,-6ZM${right + 2},${y + 6}v12l7,-6Z` }),
          handle(each, key, ends, "first", left - GRIP, y, GRIP),
          handle(each, key, ends, "both", left, y, right - left),
          handle(each, key, ends, "last", right, y, GRIP),
        ),
      );
      return ends;
    }

    // Marks an activity's preferred time, or both ends of its preferred window, on the lane at `y`.
    function markPreferred(row, y) {
      const typed = ["first", "last"].map((side) => text(row, `prefer_${side}`));
      const ends = [typed[0] ? clock.read(typed[0]) : 0, typed[1] ? clock.read(typed[1]) : horizon];
      if (!typed.join("") || !(ends[0] <= ends[1])) return;
      const [from, to] = ends.map(x),
        pointer = (at) => `M${at - 4},${y}h8l-4,7Z`;
      parts.push(h("svg:path", { class: "preferred", d: `${pointer(from)}${pointer(to)}M${from},${y}H${to}` }));
    }

    for (const each of rows) {
      const { row } = each,
        colour = colourOf(tables, model.get("palette"), row),
        name = titleOf(tables, row).slice(0, viewWidth < NARROW ? 40 : 16);
      parts.push(
        h("svg:circle", { cx: 5, cy: top + 12, r: 5, fill: colour }),
        h("svg:text", { x: 15, y: top + 17, "font-weight": 700 }, name),
      );
      if (viewWidth < NARROW) top += 20;
      const begins = bar(each, "start"),
        y = top - 1;
      markPreferred(row, y - GRIP + 3);
      if (text(row, "end_first") || text(row, "end_last")) bar(each, "end");
      if (begins) {
        const until = x(
          Math.max(begins[0] + (clock.length(text(row, "duration")) || 0), clock.read(text(row, "end_first")) || 0),
        );
        parts.push(
          h("svg:line", {
            x1: x(begins[0]),
            x2: until,
            y1: y,
            y2: y,
            stroke: colour,
            "stroke-width": 3.5,
            "pointer-events": "none",
          }),
        );
      }
      top += 5;
    }
    for (let step = clock.firstTick; rows.length && step <= horizon; step += clock.gap) {
      parts.unshift(
        h("svg:line", { class: "rule", x1: x(step), x2: x(step), y1: 17, y2: top }),
        h("svg:text", { class: "small", x: x(step), y: 13, "text-anchor": "middle" }, clock.write(step)),
      );
    }
    svg.setAttribute("height", top);
    redraw(svg, parts);
    box.hidden = !rows.length;
  }

  return { box, update };
}
