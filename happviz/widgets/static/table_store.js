// The tables being edited, shared by every widget on the page that has the same key, with undo and redo.
class Store {
  tables = null;
  past = [];
  future = [];
  listeners = new Set();
  jumped = false;  // whether the tables came from elsewhere than an edit of the last ones
  notice = null;
  notices = 0;
  replacements = 0;

  static of(key) {
    window.happvizStores ??= {};
    return (window.happvizStores[key] ??= new Store());
  }

  subscribe(listener) {
    this.listeners.add(listener);
    if (this.tables) listener();
    return () => this.listeners.delete(listener);
  }

  show(tables) {
    this.tables = tables;
    for (const listener of this.listeners) listener();
  }

  // Edits in a row with the same `gesture`, such as one drag of a slider, are undone together.
  edit(change, gesture = null, jumped = false) {
    const tables = structuredClone(this.tables);
    change(tables);
    if (JSON.stringify(tables) === JSON.stringify(this.tables)) return;
    if (gesture === null || gesture !== this.gesture) this.past = [...this.past.slice(-59), this.tables];
    this.gesture = gesture;
    this.future = [];
    this.jumped = jumped;
    this.show(tables);
  }

  // Says a word about the last edit, for as long as it `holds`: by default, until the next one.
  tell(slip) {
    const { tables } = this;
    this.notice = { holds: (now) => now === tables, ...slip, number: ++this.notices };
    this.show(tables);
  }

  endGesture() { this.gesture = null; }
  replace(tables) { this.notice = null; this.replacements++; this.edit((old) => Object.assign(old, structuredClone(tables)), null, true); }
  undo() { this.step(this.past, this.future); }
  redo() { this.step(this.future, this.past); }

  step(from, to) {
    if (!from.length) return;
    this.endGesture();
    to.push(this.tables);
    this.jumped = true;
    this.show(from.pop());
  }
}

const text = (row, column) => (row[column] ?? "").trim();
const quoted = (name) => (/[,;"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
const items = (list) => (list.match(/\s*"(?:[^"]|"")*"|[^,;]+/g) ?? [])
  .map((item) => item.trim().replace(/^"(.*)"$/, "$1").replaceAll('""', '"')).filter(Boolean);

const rulesOf = (tables) => text(tables.settings[0], "rules").toLowerCase() || "paper";
const hasClock = (tables) => Boolean(text(tables.settings[0], "day_start"));
const onStreets = (tables) => ["file", "place", "bbox"].some((key) => text(tables.settings[0], `network_${key}`));
const isNo = (row, column) => /^(no?|false|0)$/i.test(text(row, column));
const endsOf = (link) => [text(link, "from"), text(link, "to")];
const sameHousehold = (a, b) => !text(a, "household") || !text(b, "household") || text(a, "household") === text(b, "household");

function placesOf(tables) {
  const names = [...tables.nodes.map((row) => text(row, "name")), ...tables.links.flatMap(endsOf)];
  return [...new Set(names.filter(Boolean))];
}

// The cells that refer to a row of each table by its name. A star marks a list.
const REFERENCES = {
  nodes: ["links.from", "links.to", "households.home", "vehicles.home", "activities.at", "activities.pickup_at"],
  households: ["vehicles.household", "people.household", "activities.household"],
  vehicles: ["people.drives*", "people.vehicle_cost*"],
  people: ["people.rides_with*", "activities.who*"],
  modes: ["links.mode", "vehicles.mode", "people.modes*"],
  activities: ["activities.after*"],
};

function renameReferences(tables, table, from, to, household = "") {
  for (const reference of REFERENCES[table] ?? []) {
    const [other, column] = reference.replace("*", "").split(".");
    for (const row of tables[other]) {
      if (!row[column] || (household && text(row, "household") && text(row, "household") !== household)) continue;
      const swap = (item) => (item === from ? to : item.replace(/^(.*?)\s*(=[^=]*)$/, (all, name, rest) => (name === from ? to + rest : all)));
      if (reference.endsWith("*")) row[column] = items(row[column]).map(swap).map(quoted).join(", ");
      else if (text(row, column) === from) row[column] = to;
    }
  }
}

// A person's colour, as in the figures.
function colourOf(tables, palette, activity) {
  const people = tables.people.filter((row) => text(row, "name") && [text(activity, "household"), ""].includes(text(row, "household")));
  const who = text(activity, "who") ? items(activity.who) : people.map((row) => text(row, "name"));
  const index = who.length === 1 ? people.findIndex((row) => text(row, "name") === who[0]) : -1;
  return index < 0 ? "#7d8793" : palette[index % palette.length];
}

// As `activity_titles` in words.py: a code such as a1 is shown as "meeting (a1)".
function titleOf(tables, activity) {
  const name = text(activity, "name"), at = text(activity, "at");
  if (!/^[a-z]\d+$/i.test(name)) return name;
  return text(tables.settings[0], "description").match(`[^\\s(]+ \\(${name}\\)`)?.[0] ?? (/\p{L}{2}/u.test(at) ? `${at} (${name})` : name);
}
