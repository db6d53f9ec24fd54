// Edits of the places, links and activities. Each changes `tables` in place; `positions` maps a place to its [x, y].

// The first of "stem 1", "stem 2" and so on that is not taken.
function freshName(taken, stem, first = 1) {
  for (let n = first; ; n++) if (!taken.includes(`${stem} ${n}`)) return `${stem} ${n}`;
}

// Gives every place a row with coordinates, so that moving one leaves the others where they are.
function pinPlaces(tables, positions) {
  for (const [name, [x, y]] of Object.entries(positions)) {
    const row =
      tables.nodes.find((each) => text(each, "name") === name) ?? tables.nodes[tables.nodes.push({ name }) - 1];
    if (Number(row.x) !== x || Number(row.y) !== y || !row.x || !row.y)
      Object.assign(row, { x: String(x), y: String(y) });
  }
}

// Puts a place where there is room near the others, unless they are laid out automatically or it has a row.
function addPlace(tables, name) {
  if (tables.nodes.some((row) => text(row, "name") === name)) return;
  const points = tables.nodes
    .map((row) => [parseFloat(row.x), parseFloat(row.y)])
    .filter((point) => point.every(Number.isFinite));
  if (!points.length || points.length < placesOf(tables).filter((each) => each !== name).length)
    return void tables.nodes.push({ name });
  const [[x, y]] = points,
    gap = ([a, b]) => Math.min(...points.map(([c, d]) => Math.hypot(a - c, b - d)));
  const reach = Math.max(...points.map(([a, b]) => Math.hypot(a - x, b - y))) || 4;
  const spots = [
    [1, 0],
    [0.5, 0.35],
    [0.5, -0.35],
    [-0.5, 0.35],
    [-0.5, -0.35],
    [-1, 0],
    [0, 0.5],
    [0, -0.5],
  ].map(([a, b]) => [x + a * reach, y + b * reach]);
  const spot = spots.find((each) => gap(each) > reach / 3) ?? [
    x + reach * Math.cos(points.length),
    y + reach * Math.sin(points.length),
  ];
  tables.nodes.push({ name, x: String(Number(spot[0].toPrecision(6))), y: String(Number(spot[1].toPrecision(6))) });
}

// Adds a link that is as fast, for its length on the canvas, as the median link so far. `unit` is the canvas's scale.
function connect(tables, positions, from, to, unit) {
  const length = (a, b) => Math.hypot(positions[a][0] - positions[b][0], positions[a][1] - positions[b][1]);
  const known = tables.links.filter(
    (row) => positions[text(row, "from")] && positions[text(row, "to")] && parseFloat(row.time),
  );
  const paces = known
    .map((row) => parseFloat(row.time) / length(text(row, "from"), text(row, "to")))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const time = Math.max(1, Math.round(length(from, to) * (paces[Math.floor(paces.length / 2)] ?? unit / 25)));
  const minutes = text(tables.settings[0], "day_start") && known.every((row) => row.time.includes("min"));
  tables.links.push({ from, to, time: minutes ? `${time} min` : String(time), ...modeCell(defaultMode(tables)) });
}

function addActivity(tables, place) {
  const names = tables.activities.map((row) => text(row, "name"));
  const name = names.includes(place) ? freshName(names, place) : place;
  const duration = text(tables.settings[0], "day_start") ? "30 min" : "5";
  tables.activities.push({
    household: text(tables.households[0] ?? {}, "name"),
    ...ownerCells(firstPerson(tables)),
    name,
    at: place,
    duration,
    benefit: "30",
  });
}

// Deletes the activities that `isDropped` picks, also from the others' `after`. Returns their names.
function dropActivities(tables, isDropped) {
  const gone = tables.activities.filter(isDropped),
    names = (row) => gone.filter((each) => sameHousehold(each, row)).map((each) => text(each, "name"));
  tables.activities = tables.activities.filter((row) => !gone.includes(row));
  for (const row of tables.activities)
    if (row.after)
      row.after = items(row.after)
        .filter((each) => !names(row).includes(each))
        .map(quoted)
        .join(", ");
  return names({});
}

// Deletes a place with its links, lines and activities. Returns a sentence that says so.
function deletePlace(tables, name) {
  const links = tables.links.filter((row) => endsOf(row).includes(name));
  tables.nodes = tables.nodes.filter((row) => text(row, "name") !== name);
  tables.links = tables.links.filter((row) => !links.includes(row));
  const lines = tables.lines.filter((row) => stopsOf(row).includes(name));
  tables.lines = tables.lines.filter((row) => !lines.includes(row));
  const gone = dropActivities(tables, (row) => text(row, "at") === name);
  for (const row of tables.activities) if (text(row, "pickup_at") === name) delete row.pickup_at;
  const also = [
    gone.length && `the ${gone.length > 1 ? "activities" : "activity"} ${gone.join(", ")}`,
    links.length && `${links.length} link${links.length > 1 ? "s" : ""}`,
    ...lines.map((row) => `line ${text(row, "name")}`),
  ].filter(Boolean);
  return `"${name}" is deleted${also.length ? `, and with it ${also.join(" and ")}` : ""}.`;
}

const isOneWay = (link) => isNo(link, "two_way");
const homesOf = (tables) => [...tables.households, ...tables.vehicles].map((row) => text(row, "home"));
