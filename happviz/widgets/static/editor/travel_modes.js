// Who a new activity is for, and by which mode a new link is. A link whose mode is empty is by car.
const MODE_WORDS = { car: "by car", walk: "on foot", bike: "by bike" };
const modeWords = (mode) => (Object.hasOwn(MODE_WORDS, mode) ? MODE_WORDS[mode] : `by ${mode}`);
// The cells that give a link this mode.
const modeCell = (mode) => (mode === "car" ? {} : { mode: mode });
const modesOf = (tables) => [
  ...new Set([
    ...Object.keys(MODE_WORDS),
    "bus",
    ...[...tables.links, ...tables.lines].map((row) => text(row, "mode")).filter(Boolean),
  ]),
];

// The row of the first person in the household of `row`.
const firstPerson = (tables, row = {}) =>
  tables.people.find((each) => text(each, "name") && sameHousehold(each, row)) ?? {};
// The cells that make an activity this person's.
const ownerCells = (person) =>
  Object.fromEntries(
    [
      ["household", text(person, "household")],
      ["who", quoted(text(person, "name"))],
    ].filter(([, value]) => value),
  );

// The mode of a new link: the car if anyone drives and the links so far allow it, else the first person's own.
function defaultMode(tables) {
  if (!rulesOf(tables).hasModes) return "car";
  const driven = tables.people.some((row) => text(row, "drives")),
    linkModes = tables.links.map((row) => text(row, "mode")).filter(Boolean);
  if (driven && (carLinksOf(tables).length || !linkModes.length)) return "car";
  const own = items(text(firstPerson(tables), "modes"));
  return own.find((mode) => linkModes.includes(mode)) ?? linkModes[0] ?? own[0] ?? "car";
}

// Adds a mode to those of a person's row.
function allowMode(person, mode) {
  const modes = items(text(person, "modes"));
  if (mode !== "car" && !modes.includes(mode)) person.modes = [mode, ...modes].map(quoted).join(", ");
}

// Someone who lives alone and has no road to drive on has no use for the blank page's car.
function dropUnusedCar(tables) {
  const [car] = tables.vehicles,
    plain = tables.vehicles.length === 1 && Object.keys(car).every((key) => ["household", "name"].includes(key));
  if (!plain || tables.people.length !== 1 || carLinksOf(tables).length || onStreets(tables)) return;
  tables.vehicles = [];
  delete tables.people[0].drives;
  delete tables.people[0].vehicle_cost;
}

// Gives the person a car, if there is no vehicle yet.
function giveCar(tables, person) {
  if (tables.vehicles.length || !text(person, "name")) return;
  tables.vehicles.push({ household: text(person, "household"), name: "car" });
  person.drives = "car";
}

// On a day with a clock, a bare number typed as a travel time is minutes.
const withUnit = (tables, typed) =>
  hasClock(tables) && /^\d+(\.\d+)?$/.test(typed.trim()) ? `${typed.trim()} min` : typed.trim();
