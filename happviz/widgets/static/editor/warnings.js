// Warnings about input that is valid, so that Python cannot refuse it, but is probably not what was meant.
// A warning is { words, fixes, holds }. Each fix is a button, { label, change }, whose `change` edits the tables.
// `holds(tables)` says whether the warning still applies.

// The one of `names` that `name` looks like a misspelling of, if any.
function similarName(name, names) {
  function editDistance(a, b) {
    let row = [...Array(b.length + 1).keys()];
    for (let i = 0; i < a.length; i++)
      row = [...b].reduce(
        (next, letter, j) => [...next, Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (letter === a[i] ? 0 : 1))],
        [i + 1],
      );
    return row.at(-1);
  }
  const plain = (each) => each.toLowerCase().replace(/^the /, ""),
    most = name.length > 4 ? 2 : name.length > 2 ? 1 : 0;
  const scored = names
    .slice(0, 2000)
    .map((each) => [editDistance(plain(name), plain(each)), each])
    .filter(([score]) => score <= most);
  return scored.sort((a, b) => a[0] - b[0])[0]?.[1];
}

// Makes everything at the place `from` be at the place `to`.
function mergePlace(tables, from, to) {
  const named = (name) => tables.nodes.some((row) => text(row, "name") === name);
  if (named(to)) tables.nodes = tables.nodes.filter((row) => text(row, "name") !== from);
  for (const row of tables.nodes) if (text(row, "name") === from) row.name = to;
  renameReferences(tables, "nodes", from, to);
}

// `known` are the places that there were before `name` was typed. `back` takes the typing back.
function newPlaceWarning(name, known, back) {
  const near = similarName(name, known);
  return {
    words: `"${name}" is a new place.${near ? ` Did you mean "${near}"?` : ""}`,
    fixes: [
      near
        ? { label: `Use ${near}`, change: (tables) => mergePlace(tables, name, near) }
        : { label: "Take it back", change: back },
    ],
    holds: (tables) => placesOf(tables).includes(name),
  };
}

// The cells that hold a number such as 9 where a clock time was probably meant, each with that time.
// `columns` are each table's, as `editor_columns` in columns.py describes them.
function bareHours(tables, columns) {
  if (!hasClock(tables)) return [];
  const holdsOneTime = ({ unit, shape }) => unit === "moment" && ["one", "window"].includes(shape);
  return Object.entries(columns).flatMap(([table, own]) =>
    tables[table].flatMap((row, index) =>
      own.filter(holdsOneTime).flatMap(({ name: column }) => {
        const typed = text(row, column),
          [, hour, minute = "00"] = typed.match(/^([01]?\d|2[0-4])(?:[.,h]?([0-5]\d))?$/) ?? [];
        if (!Number(hour) || (table === "settings" && /^\d{3}$/.test(typed))) return [];
        const early = Number(hour) < parseInt(text(tables.settings[0], "day_start"));
        const time = `${Number(hour) + (early && hour < 12 ? 12 : 0)}:${minute}`;
        return [
          {
            table,
            index,
            column,
            typed,
            time,
            name: table === "settings" ? "the horizon" : text(row, "name") || `row ${index + 1}`,
          },
        ];
      }),
    ),
  );
}

// The links that have a time and no mode.
const carLinksOf = (tables) => tables.links.filter((row) => !text(row, "mode") && text(row, "time"));

// The warnings that the tables show by themselves, and that so survive a reload.
function warningsInTables(tables, columns) {
  const bare = bareHours(tables, columns),
    warnings = [];
  if (bare.length) {
    const [{ typed, time, name }] = bare;
    warnings.push({
      words: `"${typed}" in ${name} is not a clock time. A bare number counts steps from the start of the day.`,
      fixes: [
        {
          label:
            bare.length > 1 && bare.some((each) => each.time !== time)
              ? `Make it ${time}, and the others alike`
              : `Make it ${time}`,
          change: (edited) => {
            for (const { table, index, column, time: meant } of bareHours(edited, columns))
              edited[table][index][column] = meant;
          },
        },
      ],
    });
  }
  const people = tables.people.filter((row) => text(row, "name"));
  const allWalk = people.length && people.every((row) => !text(row, "drives") && text(row, "modes") === "walk");
  if (
    allWalk &&
    rulesOf(tables).hasModes &&
    carLinksOf(tables).length &&
    !tables.modes.some((row) => text(row, "factor"))
  )
    warnings.push(carTimesWarning("walk"));
  return warnings;
}

// Offers to give `mode` to the links that have none.
function carTimesWarning(mode) {
  return {
    words: `Times with no mode are by car.${mode === "walk" ? " On foot each takes six times as long." : ""}`,
    fixes: [
      {
        label: `They are ${modeWords(mode)}`,
        change: (tables) => {
          for (const row of carLinksOf(tables)) row.mode = mode;
          for (const row of tables.people) if (!text(row, "rides_with") || text(row, "drives")) allowMode(row, mode);
          dropUnusedCar(tables);
        },
      },
    ],
    holds: (tables) => carLinksOf(tables).length > 0,
  };
}

// When a second person joins, what anyone may do was the first person's.
function keepActivitiesTheirs(tables, newcomer) {
  const mine = (row) => sameHousehold(row, newcomer),
    others = tables.people.filter((row) => row !== newcomer && text(row, "name") && mine(row));
  const open =
    others.length === 1
      ? tables.activities.filter((row) => mine(row) && text(row, "name") && !text(row, "who") && !text(row, "together"))
      : [];
  const names = open.map((row) => text(row, "name"));
  for (const row of open) row.who = quoted(text(others[0], "name"));
  return (
    open.length && {
      words: `Only ${text(others[0], "name")} may do ${names.join(", ")}, as before.`,
      fixes: [
        {
          label: "Let anyone do them",
          change: (edited) => {
            for (const row of edited.activities) if (mine(row) && names.includes(text(row, "name"))) delete row.who;
          },
        },
      ],
    }
  );
}

function warningsView(store, model) {
  const box = h("div", { class: "warnings", role: "status" }),
    dismissed = new Set();
  const shapeChanged = changeDetector();

  function update() {
    if (store.warning && !store.warning.holds(store.tables)) store.warning = null;
    const standing = warningsInTables(store.tables, model.get("columns")).filter(({ words }) => !dismissed.has(words));
    const all = [store.warning, ...standing].filter(Boolean);
    const warnings = all.filter((warning, index) => all.findIndex(({ words }) => words === warning.words) === index);
    if (!shapeChanged([warnings, store.warning?.number])) return;
    const close = (warning) => {
      if (warning === store.warning) store.warning = null;
    };
    box.replaceChildren(
      ...warnings.map((warning) =>
        h(
          "p",
          {},
          h("span", {}, warning.words),
          warning.fixes.map(({ label, change }) =>
            h(
              "button",
              {
                onclick: () => {
                  close(warning);
                  store.edit(change);
                  update();
                },
              },
              label,
            ),
          ),
          h(
            "button",
            {
              onclick: () => {
                close(warning);
                dismissed.add(warning.words);
                update();
              },
            },
            "It is right",
          ),
        ),
      ),
    );
  }

  return { box, update };
}
