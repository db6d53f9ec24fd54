// The network canvas. Click empty space to add a place, drag a place to move it, drag its small ring to connect it.
const [WIDE, HIGH, RIM, MOST_PLACES] = [900, 330, 46, 80];

function canvasView(store, model) {
  const svg = h("svg:svg", { viewBox: `0 0 ${WIDE} ${HIGH}`, tabindex: 0, "aria-label": "network canvas", onpointerdown: pressGround, onkeydown: key });
  const bar = h("div", { class: "bar" }), box = h("div", { class: "canvas" }, svg, bar);
  let at = {}, frame = null, chosen = null, rubber = null, barShape = "", drawn = "", mine = null;

  const screen = ([x, y]) => [WIDE / 2 + (x - frame.x) * frame.unit, HIGH / 2 - (y - frame.y) * frame.unit];
  const edit = (change, gesture) => { mine = true; store.edit(change, gesture); mine = false; };
  const choose = (what) => { chosen = what; update(); };

  function world(event) {
    const { x, y } = pointIn(svg, event), within = (v, size) => Math.min(size - 16, Math.max(16, v));
    const digits = Math.max(0, Math.ceil(Math.log10(frame.unit)));
    const round = (v) => Number(v.toFixed(digits));
    return [round(frame.x + (within(x, WIDE) - WIDE / 2) / frame.unit), round(frame.y - (within(y, HIGH) - HIGH / 2) / frame.unit)];
  }

  // The frame holds still under the user's hand, and is fitted again only when a change from elsewhere needs it.
  function locate() {
    const before = Object.keys(at), rows = new Map(store.tables.nodes.map((row) => [text(row, "name"), row]));
    at = Object.create(null);
    placesOf(store.tables).forEach((name, i) => {
      const given = ["x", "y"].map((axis) => parseFloat(rows.get(name)?.[axis]));
      at[name] = given.every(Number.isFinite) ? given : Object.hasOwn(model.get("positions"), name) ? model.get("positions")[name] : [3 * Math.cos(i * 2.4), 3 * Math.sin(i * 2.4)];
    });
    const points = Object.values(at), stayed = before.filter((name) => name in at).length;
    const replaced = Math.max(before.length, points.length) - stayed > 1;
    const inside = frame && points.map(screen).every(([x, y]) => x > 8 && x < WIDE - 8 && y > 8 && y < HIGH - 8);
    if (frame && (mine || (inside && !replaced))) return;
    const [xs, ys] = [0, 1].map((axis) => (points.length ? points.map((point) => point[axis]) : [0]));
    const [wide, high] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
    const unit = Math.min((WIDE - 4 * RIM) / wide, (HIGH - 2 * RIM) / high);
    frame = { x: Math.min(...xs) + wide / 2, y: Math.min(...ys) + high / 2, unit: Number.isFinite(unit) ? unit : 50 };
  }

  function pressGround(press) {
    svg.focus({ preventScroll: true });
    if (Object.keys(at).length > MOST_PLACES) return;
    drag(press, () => {}, (event, moved) => {
      if (moved) return;
      const name = freshName(Object.keys(at), "place");
      chosen = { place: name };
      edit((tables) => pinPlaces(tables, { ...at, [name]: world(event) }));
    });
  }

  function pressPlace(press, name) {
    svg.focus({ preventScroll: true });
    choose({ place: name });
    drag(press, (event) => edit((tables) => pinPlaces(tables, { ...at, [name]: world(event) }), `move ${name}`), () => store.endGesture());
  }

  function pressPort(press, from) {
    svg.focus({ preventScroll: true });
    drag(press, (event) => { rubber = [screen(at[from]), screen(world(event))]; update(); }, (event) => {
      const { x, y } = pointIn(svg, event), gap = (name) => Math.hypot(screen(at[name])[0] - x, screen(at[name])[1] - y);
      const [to] = Object.keys(at).filter((name) => name !== from && gap(name) < 30).sort((a, b) => gap(a) - gap(b));
      rubber = null;
      if (!to) return update();
      chosen = { link: store.tables.links.length };
      edit((tables) => { pinPlaces(tables, at); connect(tables, at, from, to, frame.unit); });
    });
  }

  function remove() {
    const what = chosen;
    if (!what || homesOf(store.tables).includes(what.place)) return;
    chosen = null;
    edit((tables) => { pinPlaces(tables, at); if (what.place) deletePlace(tables, what.place); else tables.links.splice(what.link, 1); });
  }

  function key(event) {
    if (event.key === "Delete" || event.key === "Backspace") remove();
    if (event.key === "Escape") choose(null);
  }

  function linkShape(row, index, links) {
    const ends = (link) => [text(link, "from"), text(link, "to")];
    const [from, to] = ends(row), pair = (link) => JSON.stringify(ends(link).sort());
    if (!at[from] || !at[to]) return null;
    const twins = links.filter((link) => pair(link) === pair(row));
    const bend = 0.3 * (twins.indexOf(row) - (twins.length - 1) / 2) * (from < to ? 1 : -1);
    const [[ax, ay], [bx, by]] = [screen(at[from]), screen(at[to])];
    const on = (s) => [ax + s * (bx - ax) + 4 * s * (1 - s) * bend * (by - ay), ay + s * (by - ay) - 4 * s * (1 - s) * bend * (bx - ax)];
    const d = `M${[0, 1, 2, 3, 4, 5, 6, 7, 8].map((i) => on(i / 8)).join("L")}`, [mx, my] = on(0.5), words = `${text(row, "mode")} ${text(row, "time") || "?"}`.trim();
    const angle = (Math.atan2(on(0.8)[1] - on(0.7)[1], on(0.8)[0] - on(0.7)[0]) * 180) / Math.PI;
    const onpointerdown = (press) => { press.stopPropagation(); choose({ link: index }); };
    return h("svg:g", { class: `link ${chosen?.link === index ? "chosen" : ""}`, "data-link": index, onpointerdown },
      h("svg:path", { class: "reach", d }), h("svg:path", { class: "road", d, "stroke-dasharray": text(row, "mode") ? "9 5" : text(row, "inferred") === "yes" && "3 5" }),
      isOneWay(row) && h("svg:path", { d: "M7,0L-6,6L-6,-6Z", fill: "#7d8793", transform: `translate(${on(0.75)}) rotate(${angle})` }),
      h("svg:rect", { x: mx - 5 - 3.4 * words.length, y: my - 9, width: 10 + 6.8 * words.length, height: 18, rx: 5 }),
      h("svg:text", { x: mx, y: my + 4.5, "text-anchor": "middle" }, words));
  }

  function placeShape(name) {
    const { tables } = store, here = tables.activities.filter((row) => text(row, "at") === name);
    const fill = here.length ? colourOf(tables, model.get("palette"), here[0]) : "#9aa5b1";
    const body = { class: "body", fill, onpointerdown: (press) => pressPlace(press, name) };
    const doing = here.map((row) => text(row, "name")).filter((each) => each !== name).join(", ");
    return h("svg:g", { class: `place ${chosen?.place === name ? "chosen" : ""}`, "data-place": name, transform: `translate(${screen(at[name])})` },
      homesOf(tables).includes(name) ? h("svg:path", { ...body, d: "M-13,13V-3L0,-16L13,-3V13Z" }) : h("svg:circle", { ...body, r: 12 }),
      h("svg:circle", { class: "port", cx: 21, r: 5.5, onpointerdown: (press) => pressPort(press, name) }, h("svg:title", {}, "Drag to another place to connect")),
      h("svg:text", { y: -21, "text-anchor": "middle", "font-weight": 700 }, name.slice(0, 24)),
      h("svg:text", { y: 29, "text-anchor": "middle", opacity: 0.75 }, doing.slice(0, 28)));
  }

  function rename(input) {
    const [from, to] = [chosen.place, input.value.trim()];
    input.setCustomValidity(!to ? "A place needs a name." : to !== from && to in at ? "Another place has this name." : "");
    if (!input.reportValidity()) return;
    chosen = { place: to };
    edit((tables) => {
      pinPlaces(tables, at);
      tables.nodes.find((row) => text(row, "name") === from).name = to;
      renameReferences(tables, "nodes", from, to);
    });
  }

  function inspector() {
    const { tables } = store, button = (label, onclick, disabled) => h("button", { onclick, disabled }, label);
    const field = (label, value, onchange) => h("label", {}, `${label} `, h("input", { type: "text", value, "aria-label": label, onchange: (e) => onchange(e.target) }));
    if (chosen?.place) {
      const { place } = chosen, home = homesOf(tables).includes(place);
      return [field("Place name", place, rename), button("Add an activity here", () => edit((t) => addActivity(t, place))),
        button("Make it home", () => edit((t) => { t.households[0].home = place; }), home || !tables.households.length),
        button("Delete place", remove, home)];
    }
    if (!chosen) return [h("span", { class: "hint" }, "Click empty space to add a place. Drag a place to move it, or its small ring to connect it. Click a place or link to edit it.")];
    const { link } = chosen, row = tables.links[link], change = (cells) => edit((t) => { Object.assign(t.links[link], cells); });
    return [field("Link time", row.time ?? "", (input) => change({ time: input.value })),
      button(isOneWay(row) ? "Make two-way" : "Make one-way", () => change({ two_way: isOneWay(row) ? "" : "no" })),
      isOneWay(row) ? button("Reverse", () => change({ from: row.to, to: row.from })) : "", button("Delete link", remove)];
  }

  function update() {
    locate();
    const { tables } = store, names = Object.keys(at);
    if (chosen && !(chosen.place ? at[chosen.place] : tables.links[chosen.link])) chosen = null;
    if (drawn === (drawn = JSON.stringify([tables, at, frame, chosen, rubber]))) return;
    if (names.length > MOST_PLACES) {
      svg.replaceChildren(h("svg:text", { x: WIDE / 2, y: HIGH / 2, "text-anchor": "middle" }, `${names.length} places are too many to draw by hand. Use the tables.`));
    } else {
      svg.replaceChildren(...tables.links.map(linkShape).filter(Boolean), ...names.map(placeShape));
      if (rubber) svg.append(h("svg:path", { class: "road", d: `M${rubber.join("L")}`, "stroke-dasharray": "6 4" }));
    }
    if (barShape !== (barShape = JSON.stringify([chosen, tables.links[chosen?.link], homesOf(tables)]))) {
      queueMicrotask(() => bar.replaceChildren(...inspector()));  // not while one of its inputs is reporting a change
    }
  }

  return { box, update };
}
