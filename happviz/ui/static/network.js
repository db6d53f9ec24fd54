// What the canvas does to the tables.
function freshName(taken, stem) {
  for (let n = 1; ; n++) if (!taken.includes(`${stem} ${n}`)) return `${stem} ${n}`;
}

// Gives every place a row with coordinates, so that moving one leaves the others where they are.
function pinPlaces(tables, at) {
  for (const [name, [x, y]] of Object.entries(at)) {
    const row = tables.nodes.find((each) => text(each, "name") === name) ?? tables.nodes[tables.nodes.push({ name }) - 1];
    if (Number(row.x) !== x || Number(row.y) !== y || !row.x || !row.y) Object.assign(row, { x: String(x), y: String(y) });
  }
}

// A new link is as fast, for its length on the canvas, as the typical link so far.
function connect(tables, at, from, to, unit) {
  const length = (a, b) => Math.hypot(at[a][0] - at[b][0], at[a][1] - at[b][1]);
  const known = tables.links.filter((row) => at[text(row, "from")] && at[text(row, "to")] && parseFloat(row.time));
  const paces = known.map((row) => parseFloat(row.time) / length(text(row, "from"), text(row, "to"))).filter(Number.isFinite).sort((a, b) => a - b);
  const time = Math.max(1, Math.round(length(from, to) * (paces[paces.length >> 1] ?? unit / 25)));
  const minutes = text(tables.settings[0], "day_start") && known.every((row) => row.time.includes("min"));
  tables.links.push({ from, to, time: minutes ? `${time} min` : String(time) });
}

function addActivity(tables, place) {
  const names = tables.activities.map((row) => text(row, "name"));
  const name = names.includes(place) ? freshName(names, place) : place;
  const duration = text(tables.settings[0], "day_start") ? "30 min" : "5";
  tables.activities.push({ household: text(tables.households[0] ?? {}, "name"), name, at: place, duration, benefit: "30" });
}

// Its links and activities go with it; Undo brings them back.
function deletePlace(tables, name) {
  tables.nodes = tables.nodes.filter((row) => text(row, "name") !== name);
  tables.links = tables.links.filter((row) => text(row, "from") !== name && text(row, "to") !== name);
  const gone = tables.activities.filter((row) => text(row, "at") === name).map((row) => text(row, "name"));
  tables.activities = tables.activities.filter((row) => text(row, "at") !== name);
  for (const row of tables.activities) if (row.after) row.after = items(row.after).filter((each) => !gone.includes(each)).map(quoted).join(", ");
  for (const row of tables.activities) if (text(row, "pickup_at") === name) delete row.pickup_at;
}

const isOneWay = (link) => /^(no?|false|0)$/i.test(text(link, "two_way"));
const homesOf = (tables) => [...tables.households, ...tables.vehicles].map((row) => text(row, "home"));
