// Who a new activity is for, and how they travel.
const WAY_WORDS = { car: "by car", walk: "on foot", bike: "by bike" };
const byWay = (way) => (Object.hasOwn(WAY_WORDS, way) ? WAY_WORDS[way] : `by ${way}`);
const modeCell = (way) => (way === "car" ? {} : { mode: way });
const waysOf = (tables) => [...new Set([...Object.keys(WAY_WORDS), "bus", ...tables.links.map((row) => text(row, "mode")).filter(Boolean)])];

const firstPerson = (tables, row = {}) => tables.people.find((each) => text(each, "name") && sameHousehold(each, row)) ?? {};
const ownedBy = (person) => Object.fromEntries([["household", text(person, "household")], ["who", quoted(text(person, "name"))]].filter(([, value]) => value));

// The way in which a new travel time is meant: a car's if anyone drives and has so far, else the first person's own.
function wayOf(tables) {
  if (rulesOf(tables) !== "everyday") return "car";
  const driven = tables.people.some((row) => text(row, "drives")), moded = tables.links.map((row) => text(row, "mode")).filter(Boolean);
  if (driven && (streetsOf(tables).length || !moded.length)) return "car";
  const own = items(text(firstPerson(tables), "modes"));
  return own.find((mode) => moded.includes(mode)) ?? moded[0] ?? own[0] ?? "car";
}

function allow(person, way) {
  const modes = items(text(person, "modes"));
  if (way !== "car" && !modes.includes(way)) person.modes = [way, ...modes].map(quoted).join(", ");
}

// Someone who lives alone and has no road to drive on has no use for the blank page's car.
function dropIdleCar(tables) {
  const [car] = tables.vehicles, plain = tables.vehicles.length === 1 && Object.keys(car).every((key) => ["household", "name"].includes(key));
  if (!plain || tables.people.length !== 1 || streetsOf(tables).length || onStreets(tables)) return;
  tables.vehicles = [];
  delete tables.people[0].drives;
  delete tables.people[0].vehicle_cost;
}

function giveCar(tables, person) {
  if (tables.vehicles.length || !text(person, "name")) return;
  tables.vehicles.push({ household: text(person, "household"), name: "car" });
  person.drives = "car";
}

// On a day with a clock, a bare number typed as a travel time is minutes.
const withUnit = (tables, typed) => (hasClock(tables) && /^\d+(\.\d+)?$/.test(typed.trim()) ? `${typed.trim()} min` : typed.trim());
