// Reading the editor's tables. `tables` maps a table's name to its rows, and a row maps a column's name to the text
// that was typed. The table `settings` has one row.

// A cell's text without spaces around it; empty if the row has no such cell.
const text = (row, column) => (row[column] ?? "").trim();
// A name as it is written in a cell that holds a list.
const quoted = (name) => (/[,;"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
// The names in such a cell.
const items = (list) =>
  (list.match(/\s*"(?:[^"]|"")*"|[^,;]+/g) ?? [])
    .map((item) =>
      item
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .replaceAll('""', '"'),
    )
    .filter(Boolean);

// The one place that asks which rules apply. Only everyday rules have modes of travel other than the car.
function rulesOf(tables) {
  const name = text(tables.settings[0], "rules").toLowerCase() || "paper";
  return { name, hasModes: name === "everyday" };
}

// Whether a column, as `editor_columns` in columns.py describes it, may be filled under the present rules.
const appliesTo = (tables, column) => ["", rulesOf(tables).name].includes(column.rules);

const hasClock = (tables) => Boolean(text(tables.settings[0], "day_start"));
// Whether the links come from a file or a town's streets, and not from the table.
const onStreets = (tables) => ["file", "place", "bbox"].some((key) => text(tables.settings[0], `network_${key}`));
const isNo = (row, column) => /^(no?|false|0)$/i.test(text(row, column));
const endsOf = (link) => [text(link, "from"), text(link, "to")];
const stopsOf = (line) => items(text(line, "stops"));
// The places that a link or a line reaches.
const linkedPlaces = (tables) => [...tables.links.flatMap(endsOf), ...tables.lines.flatMap(stopsOf)];
// Whether two rows can belong to one household. A row that names none belongs to any.
const sameHousehold = (a, b) =>
  !text(a, "household") || !text(b, "household") || text(a, "household") === text(b, "household");

// The name of each place that has a row, a link or a line.
function placesOf(tables) {
  const names = [...tables.nodes.map((row) => text(row, "name")), ...linkedPlaces(tables)];
  return [...new Set(names.filter(Boolean))];
}

// The cells that refer to a row of each table by its name. A star marks a list.
const REFERENCES = {
  nodes: [
    "links.from",
    "links.to",
    "lines.stops*",
    "households.home",
    "vehicles.home",
    "activities.at",
    "activities.pickup_at",
  ],
  households: ["vehicles.household", "people.household", "activities.household"],
  vehicles: ["people.drives*", "people.vehicle_cost*"],
  people: ["people.rides_with*", "activities.who*"],
  modes: ["links.mode", "lines.mode", "vehicles.mode", "people.modes*"],
  activities: ["activities.after*"],
};

// After a row of `table` is renamed, changes each cell that refers to it, in one household if that is given.
function renameReferences(tables, table, from, to, household = "") {
  for (const reference of REFERENCES[table] ?? []) {
    const [other, column] = reference.replace("*", "").split(".");
    for (const row of tables[other]) {
      if (!row[column] || (household && text(row, "household") && text(row, "household") !== household)) continue;
      const swap = (item) =>
        item === from ? to : item.replace(/^(.*?)\s*(=[^=]*)$/, (all, name, rest) => (name === from ? to + rest : all));
      if (reference.endsWith("*")) row[column] = items(row[column]).map(swap).map(quoted).join(", ");
      else if (text(row, column) === from) row[column] = to;
    }
  }
}

// The colour of the one person who may do an activity, as in the figures, or grey if several may.
function colourOf(tables, palette, activity) {
  const people = tables.people.filter(
    (row) => text(row, "name") && [text(activity, "household"), ""].includes(text(row, "household")),
  );
  const who = text(activity, "who") ? items(activity.who) : people.map((row) => text(row, "name"));
  const index = who.length === 1 ? people.findIndex((row) => text(row, "name") === who[0]) : -1;
  return index < 0 ? "#7d8793" : palette[index % palette.length];
}

// As `activity_titles` in words.py: a code such as a1 is shown as "meeting (a1)".
function titleOf(tables, activity) {
  const name = text(activity, "name"),
    at = text(activity, "at");
  if (!/^[a-z]\d+$/i.test(name)) return name;
  return (
    text(tables.settings[0], "description").match(`[^\\s(]+ \\(${name}\\)`)?.[0] ??
    (/\p{L}{2}/u.test(at) ? `${at} (${name})` : name)
  );
}
