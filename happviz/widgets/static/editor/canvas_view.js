// The network canvas. Click empty space to add a place, drag a place to move it, drag its small ring to connect it.
// From the keyboard, Enter chooses a place or link, the arrows move a place, and the bar below does the rest.
const CANVAS_HEIGHT = 300;
const CANVAS_MARGIN = 46;
const ARROW_KEY_PIXELS = 12;
const MOST_PLACES = 80;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function canvasView(store, model) {
  const svg = h("svg:svg", {
    height: CANVAS_HEIGHT,
    tabindex: -1,
    role: "group",
    "aria-label": "network canvas",
    onpointerdown: pressBackground,
    onkeydown: onKey,
  });
  const bar = h("div", { class: "bar" }),
    box = h("div", { class: "canvas" }, svg, bar);
  let positions = {}; // each place's [x, y], in the scenario's units
  let frame = null; // the point { x, y } at the middle of the canvas, and the pixels to a unit across and upward
  let chosen = null; // { place: name } or { link: index }
  let draggedLink = null; // the ends, in pixels, of the link that is being dragged
  let editingHere = false; // whether the edit under way comes from this canvas
  let focusBar = false; // whether the bar's first input is to get the focus
  let drawingChanged = changeDetector();
  let barShapeChanged = changeDetector();
  let canvasWidth = 900; // the drawing's units are pixels, so that handles keep their size on a phone
  onWidth(box, (width) => {
    [canvasWidth, frame] = [width, null];
    update();
  });

  const toPixels = ([x, y]) => [
    canvasWidth / 2 + (x - frame.x) * frame.unit,
    CANVAS_HEIGHT / 2 - (y - frame.y) * frame.rise,
  ];
  const edit = (change, gesture) => {
    editingHere = true;
    store.edit(change, gesture);
    editingHere = false;
  };
  const choose = (what) => {
    chosen = what;
    update();
  };

  const pointOf = (event) => fromPixels(pointIn(svg, event));

  function fromPixels({ x, y }) {
    const within = (v, size) => Math.min(size - 16, Math.max(16, v));
    const digits = Math.max(0, Math.ceil(Math.log10(frame.rise)));
    const round = (v) => Number(v.toFixed(digits));
    return [
      round(frame.x + (within(x, canvasWidth) - canvasWidth / 2) / frame.unit),
      round(frame.y - (within(y, CANVAS_HEIGHT) - CANVAS_HEIGHT / 2) / frame.rise),
    ];
  }

  // Reads each place's position. The frame is fitted again only after a change from elsewhere, never during a drag.
  function readPositions() {
    const before = Object.keys(positions),
      rows = new Map(store.tables.nodes.map((row) => [text(row, "name"), row]));
    positions = Object.create(null);
    placesOf(store.tables).forEach((name, i) => {
      const given = ["x", "y"].map((axis) => parseFloat(rows.get(name)?.[axis]));
      positions[name] = given.every(Number.isFinite)
        ? given
        : Object.hasOwn(model.get("positions"), name)
          ? model.get("positions")[name]
          : [3 * Math.cos(i * 2.4), 3 * Math.sin(i * 2.4)];
    });
    const points = Object.values(positions),
      stayed = before.filter((name) => name in positions).length;
    const replaced = points.length > before.length || before.length - stayed > 1;
    const inside =
      frame && points.map(toPixels).every(([x, y]) => x > 8 && x < canvasWidth - 8 && y > 8 && y < CANVAS_HEIGHT - 8);
    if (frame && (editingHere || (inside && !replaced))) return;
    const [xs, ys] = [0, 1].map((axis) => (points.length ? points.map((point) => point[axis]) : [0]));
    const [across, high] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
    const unit = Math.min(
      (canvasWidth - Math.min(4 * CANVAS_MARGIN, canvasWidth / 4)) / across,
      (CANVAS_HEIGHT - 2 * CANVAS_MARGIN) / high,
    );
    const rise = Math.min(2.5 * unit, (CANVAS_HEIGHT - 2 * CANVAS_MARGIN) / high); // a narrow screen stretches the drawing upward
    frame = {
      x: Math.min(...xs) + across / 2,
      y: Math.min(...ys) + high / 2,
      ...(Number.isFinite(unit) ? { unit, rise: high ? rise : unit } : { unit: 50, rise: 50 }),
    };
  }

  function pressBackground(press) {
    svg.focus({ preventScroll: true });
    if (Object.keys(positions).length > MOST_PLACES) return;
    drag(
      press,
      () => {},
      (event, moved) => moved || event.type === "pointercancel" || place(pointOf(event)),
    );
  }

  function pressPlace(press, name) {
    svg.focus({ preventScroll: true });
    choose({ place: name });
    drag(
      press,
      (event) => edit((tables) => pinPlaces(tables, { ...positions, [name]: pointOf(event) }), `move ${name}`),
      () => store.endGesture(),
    );
  }

  function pressRing(press, from) {
    svg.focus({ preventScroll: true });
    drag(
      press,
      (event) => {
        draggedLink = [toPixels(positions[from]), toPixels(pointOf(event))];
        update();
      },
      (event) => {
        const { x, y } = pointIn(svg, event),
          gap = (name) => Math.hypot(toPixels(positions[name])[0] - x, toPixels(positions[name])[1] - y);
        const [to] = Object.keys(positions)
          .filter((name) => name !== from && gap(name) < 30)
          .sort((a, b) => gap(a) - gap(b));
        draggedLink = null;
        if (!to) return update();
        join(from, to);
      },
    );
  }

  function join(from, to) {
    chosen = { link: store.tables.links.length };
    edit((tables) => {
      pinPlaces(tables, positions);
      connect(tables, positions, from, to, frame.unit);
    });
  }

  function place(point) {
    const name = freshName(Object.keys(positions), "place");
    chosen = { place: name };
    edit((tables) => pinPlaces(tables, { ...positions, [name]: point }));
  }

  function addPlaceInFreeSpot() {
    const spots = [1, 2, 3, 4, 5].flatMap((i) =>
      [1, 2, 3].map((j) => ({ x: (i * canvasWidth) / 6, y: (j * CANVAS_HEIGHT) / 4 })),
    );
    const room = ({ x, y }) =>
      Math.min(
        ...Object.values(positions)
          .map(toPixels)
          .map(([a, b]) => Math.hypot(a - x, b - y)),
      );
    place(fromPixels(spots.sort((a, b) => room(b) - room(a))[0]));
  }

  function remove() {
    const what = chosen;
    if (!what || homesOf(store.tables).includes(what.place)) return;
    chosen = null;
    const before = store.tables;
    let words = "";
    edit((tables) => {
      pinPlaces(tables, positions);
      if (what.place) words = deletePlace(tables, what.place);
      else tables.links.splice(what.link, 1);
    });
    if (words)
      store.warn({
        words,
        fixes: [{ label: "Put it back", change: (tables) => Object.assign(tables, structuredClone(before)) }],
      });
    svg.focus({ preventScroll: true });
  }

  function onKey(event) {
    const { place: name, link } = event.target.closest("g")?.dataset ?? {},
      arrow = ARROWS[event.key];
    if ((name || link) && (arrow || ["Enter", " ", "Delete", "Backspace"].includes(event.key))) {
      event.preventDefault();
      focusBar = event.key === "Enter";
      if (focusBar) {
        // so that both are built anew
        drawingChanged = changeDetector();
        barShapeChanged = changeDetector();
      }
      choose(name ? { place: name } : { link: Number(link) });
    }
    if (name && arrow) {
      const [x, y] = toPixels(positions[name]).map((value, axis) => value + ARROW_KEY_PIXELS * arrow[axis]);
      edit((tables) => pinPlaces(tables, { ...positions, [name]: fromPixels({ x, y }) }), `move ${name}`);
    }
    if (event.key === "Delete" || event.key === "Backspace") remove();
    if (event.key === "Escape") choose(null);
  }

  const focusable = (key, label) => ({ tabindex: 0, role: "button", "data-key": key, "aria-label": label });

  function linkShape(row, index, links) {
    const [from, to] = endsOf(row),
      pair = (link) => JSON.stringify(endsOf(link).sort());
    if (!positions[from] || !positions[to]) return null;
    const parallel = links.filter((link) => pair(link) === pair(row));
    const bend = 0.3 * (parallel.indexOf(row) - (parallel.length - 1) / 2) * (from < to ? 1 : -1);
    const [[ax, ay], [bx, by]] = [toPixels(positions[from]), toPixels(positions[to])];
    const on = (s) => [
      ax + s * (bx - ax) + 4 * s * (1 - s) * bend * (by - ay),
      ay + s * (by - ay) - 4 * s * (1 - s) * bend * (bx - ax),
    ];
    const d = `M${[0, 1, 2, 3, 4, 5, 6, 7, 8].map((i) => on(i / 8)).join("L")}`,
      [mx, my] = on(0.5),
      words = `${text(row, "mode")} ${text(row, "time") || "?"}`.trim();
    const angle = (Math.atan2(on(0.8)[1] - on(0.7)[1], on(0.8)[0] - on(0.7)[0]) * 180) / Math.PI;
    const onpointerdown = (press) => {
      press.stopPropagation();
      choose({ link: index });
    };
    return h(
      "svg:g",
      {
        class: `link ${chosen?.link === index ? "chosen" : ""}`,
        "data-link": index,
        onpointerdown,
        ...focusable(`link ${index}`, `link from ${from} to ${to}, ${words}`),
      },
      h("svg:path", { class: "reach", d }),
      h("svg:path", {
        class: "road",
        d,
        "stroke-dasharray": text(row, "mode") ? "9 5" : text(row, "inferred") === "yes" && "3 5",
      }),
      isOneWay(row) &&
        h("svg:path", { d: "M7,0L-6,6L-6,-6Z", fill: "#7d8793", transform: `translate(${on(0.75)}) rotate(${angle})` }),
      h("svg:rect", { x: mx - 5 - 3.4 * words.length, y: my - 9, width: 10 + 6.8 * words.length, height: 18, rx: 5 }),
      h("svg:text", { x: mx, y: my + 4.5, "text-anchor": "middle" }, words),
    );
  }

  // A line as one curve through its stops, bowed clear of the links and of the lines before it.
  function lineShape(row, index) {
    const stops = stopsOf(row).map((stop) => toPixels(positions[stop])),
      bend = (0.16 + 0.1 * Math.floor(index / 2)) * (index % 2 ? -1 : 1);
    if (stops.length < 2) return null;
    const bows = stops.slice(1).map(([bx, by], i) => {
      const [ax, ay] = stops[i];
      const beside = (share) => [(ax + bx) / 2 + share * (by - ay), (ay + by) / 2 - share * (bx - ax)];
      return { d: `Q${beside(2 * bend)} ${bx},${by}`, middle: beside(bend) };
    });
    const names = stopsOf(row),
      isLinked = (i) =>
        store.tables.links.some((link) => endsOf(link).every((end) => names.slice(i, i + 2).includes(end)));
    const [x, y] = (bows.find((_, i) => !isLinked(i)) ?? bows[0]).middle; // clear of the links' labels, if it can be
    return h(
      "svg:g",
      { class: "line", "data-line": index },
      h("svg:path", { d: `M${stops[0]}${bows.map(({ d }) => d).join("")}` }),
      h("svg:text", { x, y: y + 4.5, "text-anchor": "middle" }, `line ${text(row, "name").slice(0, 16)}`),
    );
  }

  function placeShape(name) {
    const { tables } = store,
      here = tables.activities.filter((row) => text(row, "at") === name);
    const fill = here.length ? colourOf(tables, model.get("palette"), here[0]) : "#9aa5b1";
    const doing = here
      .map((row) => text(row, "name"))
      .filter((each) => each !== name)
      .join(", ");
    const body = {
      class: "body",
      fill,
      onpointerdown: (press) => pressPlace(press, name),
      ...focusable(`place ${name}`, `place ${name}${doing && `, with ${doing}`}`),
    };
    return h(
      "svg:g",
      {
        class: `place ${chosen?.place === name ? "chosen" : ""}`,
        "data-place": name,
        transform: `translate(${toPixels(positions[name])})`,
      },
      homesOf(tables).includes(name)
        ? h("svg:path", { ...body, d: "M-13,13V-3L0,-16L13,-3V13Z" })
        : h("svg:circle", { ...body, r: 13 }),
      h("svg:circle", { class: "ring", cx: 26, r: 5.5 }),
      h(
        "svg:circle",
        { class: "port", cx: 26, r: 12.5, onpointerdown: (press) => pressRing(press, name) },
        h("svg:title", {}, "Drag to another place to connect"),
      ),
      h("svg:text", { y: -21, "text-anchor": "middle", "font-weight": 700 }, name.slice(0, 24)),
      h("svg:text", { y: 29, "text-anchor": "middle", opacity: 0.75 }, doing.slice(0, 28)),
    );
  }

  function rename(input) {
    const [from, to] = [chosen.place, input.value.trim()];
    input.setCustomValidity(
      !to ? "A place needs a name." : to !== from && to in positions ? "Another place has this name." : "",
    );
    if (!input.reportValidity()) return;
    chosen = { place: to };
    edit((tables) => {
      pinPlaces(tables, positions);
      tables.nodes.find((row) => text(row, "name") === from).name = to;
      renameReferences(tables, "nodes", from, to);
    });
  }

  // The controls under the canvas, for the place or link that is chosen.
  function barControls() {
    const { tables } = store,
      button = (label, onclick, disabled) => h("button", { onclick, disabled, "data-key": label }, label);
    const field = (label, value, onchange) =>
      h(
        "label",
        {},
        `${label} `,
        h("input", {
          type: "text",
          value,
          "aria-label": label,
          "data-key": label,
          onchange: (e) => onchange(e.target),
        }),
      );
    const addButton = button(
      "Add a place",
      () => {
        focusBar = true;
        addPlaceInFreeSpot();
      },
      Object.keys(positions).length > MOST_PLACES,
    );
    if (chosen?.place) {
      const { place: name } = chosen,
        home = homesOf(tables).includes(name),
        others = Object.keys(positions).filter((each) => each !== name);
      const to = dropdown(
        "Place to connect",
        others.map((each) => [each, each]),
        others[0],
        () => {},
      );
      return [
        field("Place name", name, rename),
        button("Add an activity here", () => edit((t) => addActivity(t, name))),
        others.length &&
          h(
            "span",
            {},
            to,
            " ",
            button("Connect", () => {
              focusBar = true;
              join(name, to.value);
            }),
          ),
        button(
          "Make it home",
          () =>
            edit((t) => {
              t.households[0].home = name;
            }),
          home || !tables.households.length,
        ),
        button("Delete place", remove, home),
        addButton,
      ];
    }
    if (!chosen)
      return [
        addButton,
        h(
          "span",
          { class: "hint" },
          "Or click empty space. Drag a place to move it, or its ring to connect it. Click a place or link to edit it; Enter and the arrow keys work too.",
        ),
      ];
    const { link } = chosen,
      row = tables.links[link],
      change = (cells) =>
        edit((t) => {
          Object.assign(t.links[link], cells);
        });
    const setMode = (mode) =>
      edit((t) => {
        t.links[link].mode = modeCell(mode).mode ?? "";
        allowMode(firstPerson(t), mode);
        if (mode === "car") giveCar(t, firstPerson(t));
        else dropUnusedCar(t);
      });
    return [
      field("Link time", row.time ?? "", (input) => change({ time: withUnit(tables, input.value) })),
      rulesOf(tables).hasModes
        ? dropdown(
            "Link mode",
            modesOf(tables).map((mode) => [mode, modeWords(mode)]),
            text(row, "mode") || "car",
            setMode,
          )
        : "by car",
      button(isOneWay(row) ? "Make two-way" : "Make one-way", () => change({ two_way: isOneWay(row) ? "" : "no" })),
      isOneWay(row) ? button("Reverse", () => change({ from: row.to, to: row.from })) : "",
      button("Delete link", remove),
      addButton,
    ];
  }

  function update() {
    readPositions();
    const { tables } = store,
      names = Object.keys(positions);
    if (chosen && !(chosen.place ? positions[chosen.place] : tables.links[chosen.link])) chosen = null;
    if (!drawingChanged([tables, positions, frame, chosen, draggedLink, canvasWidth])) return;
    if (names.length > MOST_PLACES) {
      svg.replaceChildren(
        h(
          "svg:text",
          { x: canvasWidth / 2, y: CANVAS_HEIGHT / 2, "text-anchor": "middle" },
          `${names.length} places are too many to draw by hand. Use the tables.`,
        ),
      );
    } else {
      redraw(svg, [...tables.lines.map(lineShape), ...tables.links.map(linkShape), ...names.map(placeShape)]);
      if (draggedLink)
        svg.append(h("svg:path", { class: "road", d: `M${draggedLink.join("L")}`, "stroke-dasharray": "6 4" }));
    }
    if (barShapeChanged([chosen, tables.links[chosen?.link], homesOf(tables), names, rulesOf(tables)])) {
      queueMicrotask(() => {
        // not while one of its inputs is reporting a change
        redraw(bar, barControls());
        if (focusBar) bar.querySelector("input")?.focus();
        if (focusBar) bar.querySelector("input")?.select();
        focusBar = false;
      });
    }
  }

  return { box, update };
}
