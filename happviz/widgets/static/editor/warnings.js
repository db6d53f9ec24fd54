// Slips that are valid input, so that Python cannot refuse them. Each has words, and [label, change] for the way back.
const TIME_CELLS = { activities: ["start_first", "start_last", "end_first", "end_last"], people: ["depart_first", "depart_last", "home_by"], settings: ["horizon"] };

// The one name that another looks like a misspelling of.
function nearest(name, names) {
  function distance(a, b) {
    let row = [...Array(b.length + 1).keys()];
    for (let i = 0; i < a.length; i++) row = [...b].reduce((next, letter, j) => [...next, Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (letter !== a[i]))], [i + 1]);
    return row.at(-1);
  }
  const plain = (each) => each.toLowerCase().replace(/^the /, ""), most = name.length > 4 ? 2 : name.length > 2 ? 1 : 0;
  const scored = names.slice(0, 2000).map((each) => [distance(plain(name), plain(each)), each]).filter(([score]) => score <= most);
  return scored.sort((a, b) => a[0] - b[0])[0]?.[1];
}

function mergePlace(tables, from, to) {
  const named = (name) => tables.nodes.some((row) => text(row, "name") === name);
  if (named(to)) tables.nodes = tables.nodes.filter((row) => text(row, "name") !== from);
  for (const row of tables.nodes) if (text(row, "name") === from) row.name = to;
  renameReferences(tables, "nodes", from, to);
}

// `known` are the places that there were before `name` was typed. `back` takes the typing back.
function newPlaceSlip(name, known, back) {
  const near = nearest(name, known);
  return {
    words: `"${name}" is a new place.${near ? ` Did you mean "${near}"?` : ""}`,
    ways: [near ? [`Use ${near}`, (tables) => mergePlace(tables, name, near)] : ["Take it back", back]],
    holds: (tables) => placesOf(tables).includes(name),
  };
}

function bareHours(tables) {
  if (!hasClock(tables)) return [];
  return Object.entries(TIME_CELLS).flatMap(([table, columns]) => tables[table].flatMap((row, index) => columns.flatMap((column) => {
    const typed = text(row, column), [, hour, minute = "00"] = typed.match(/^([01]?\d|2[0-4])(?:[.,h]?([0-5]\d))?$/) ?? [];
    if (!Number(hour) || (table === "settings" && /^\d{3}$/.test(typed))) return [];
    const early = Number(hour) < parseInt(text(tables.settings[0], "day_start"));
    const time = `${Number(hour) + (early && hour < 12 ? 12 : 0)}:${minute}`;
    return [{ table, index, column, typed, time, name: table === "settings" ? "the horizon" : text(row, "name") || `row ${index + 1}` }];
  })));
}

const streetsOf = (tables) => tables.links.filter((row) => !text(row, "mode") && text(row, "time"));

// The slips that the tables show by themselves, and that so survive a reload.
function standingSlips(tables) {
  const bare = bareHours(tables), slips = [];
  if (bare.length) {
    const [{ typed, time, name }] = bare;
    slips.push({
      words: `"${typed}" in ${name} is not a clock time. A bare number counts steps from the start of the day.`,
      ways: [[bare.length > 1 && bare.some((each) => each.time !== time) ? `Make it ${time}, and the others alike` : `Make it ${time}`, (edited) => {
        for (const { table, index, column, time: meant } of bareHours(edited)) edited[table][index][column] = meant;
      }]],
    });
  }
  const people = tables.people.filter((row) => text(row, "name"));
  const allWalk = people.length && people.every((row) => !text(row, "drives") && text(row, "modes") === "walk");
  if (allWalk && rulesOf(tables) === "everyday" && streetsOf(tables).length && !tables.modes.some((row) => text(row, "factor"))) slips.push(carTimesSlip("walk"));
  return slips;
}

function carTimesSlip(way) {
  return {
    words: `Times with no mode are by car.${way === "walk" ? " On foot each takes six times as long." : ""}`,
    ways: [[`They are ${byWay(way)}`, (tables) => {
      for (const row of streetsOf(tables)) row.mode = way;
      for (const row of tables.people) if (!text(row, "rides_with") || text(row, "drives")) allow(row, way);
      dropIdleCar(tables);
    }]],
    holds: (tables) => streetsOf(tables).length > 0,
  };
}

// When a second person joins, what anyone may do was the first person's.
function keepActivitiesTheirs(tables, newcomer) {
  const mine = (row) => sameHousehold(row, newcomer), others = tables.people.filter((row) => row !== newcomer && text(row, "name") && mine(row));
  const open = others.length === 1 ? tables.activities.filter((row) => mine(row) && text(row, "name") && !text(row, "who") && !text(row, "together")) : [];
  const names = open.map((row) => text(row, "name"));
  for (const row of open) row.who = quoted(text(others[0], "name"));
  return open.length && {
    words: `Only ${text(others[0], "name")} may do ${names.join(", ")}, as before.`,
    ways: [["Let anyone do them", (edited) => { for (const row of edited.activities) if (mine(row) && names.includes(text(row, "name"))) delete row.who; }]],
  };
}

function slipsView(store) {
  const box = h("div", { class: "slips", role: "status" }), dismissed = new Set();
  let shape = "";

  function update() {
    if (store.notice && !store.notice.holds(store.tables)) store.notice = null;
    const all = [store.notice, ...standingSlips(store.tables).filter(({ words }) => !dismissed.has(words))].filter(Boolean);
    const slips = all.filter((slip, index) => all.findIndex(({ words }) => words === slip.words) === index);
    if (shape === (shape = JSON.stringify(slips) + (store.notice?.number ?? ""))) return;
    const close = (slip) => { if (slip === store.notice) store.notice = null; };
    box.replaceChildren(...slips.map((slip) => h("p", {}, h("span", {}, slip.words),
      slip.ways.map(([label, change]) => h("button", { onclick: () => { close(slip); store.edit(change); update(); } }, label)),
      h("button", { onclick: () => { close(slip); dismissed.add(slip.words); update(); } }, "It is right"))));
  }

  return { box, update };
}
