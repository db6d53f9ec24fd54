// Puts a reading (see sentence_replies.py) into the tables, and says what was assumed on the way.
const SENTENCE_COLUMNS = ["start_first", "start_last", "end_first", "end_last", "duration"];
const PREFER_COLUMNS = ["prefer_first", "prefer_last"];

// Puts the cells that Python read from a sentence into an activity's row. Columns that no sentence sets stay.
function applySentence(tables, row, cells) {
  const [from, wasOptional] = [text(row, "name"), isNo(row, "required")];
  const taken = tables.activities
    .filter((other) => other !== row && sameHousehold(other, row))
    .map((other) => text(other, "name"));
  for (const column of [...SENTENCE_COLUMNS, ...(wasOptional ? ["required", "benefit"] : [])]) delete row[column];
  if (PREFER_COLUMNS.some((column) => column in cells)) for (const column of PREFER_COLUMNS) delete row[column];
  Object.assign(row, cells, { name: taken.includes(cells.name) ? freshName(taken, cells.name, 2) : cells.name });
  if (from) renameReferences(tables, "activities", from, row.name, text(row, "household"));
  if (!placesOf(tables).includes(cells.at) && !onStreets(tables)) addPlace(tables, cells.at);
}

// Adds someone to the household of the person `like`. A `child` rides with its drivers; anyone else travels as `like`.
// Returns a sentence that says so.
function addPerson(tables, name, like, child) {
  const drivers = tables.people
    .filter((row) => sameHousehold(row, like) && text(row, "drives"))
    .map((row) => quoted(text(row, "name")));
  const rides = child && drivers.length;
  const travel = rides ? { rides_with: drivers.join(", ") } : { drives: like.drives, modes: like.modes };
  const cells = Object.entries({ household: like.household, name, ...travel }).filter(([, value]) => value);
  const row = tables.people[tables.people.push(Object.fromEntries(cells)) - 1];
  keepActivitiesTheirs(tables, row);
  return rides
    ? `${name} is added, and rides with ${drivers.join(" or ")}. The plan chooses who takes and fetches them.`
    : `${name} is added, with the same ways to travel as ${text(like, "name")}. People has them.`;
}

// Writes a reading into the activity at `index`, or with null into a new one. `who` is its cell of that name.
// Returns a warning about all that was assumed or added, or null if nothing was.
function applyReading(store, reading, index, who) {
  const known = placesOf(store.tables),
    { cells, assumed, other } = reading;
  const words = [...assumed],
    fixes = [];
  store.edit((tables) => {
    const like = firstPerson(tables, tables.activities[index]);
    index ??= tables.activities.push(ownerCells(like)) - 1;
    const row = tables.activities[index];
    for (const name of items(who))
      if (!tables.people.some((each) => sameHousehold(each, row) && text(each, "name") === name))
        words.push(addPerson(tables, name, like, reading.is_escort));
    if (who) row.who = who;
    else delete row.who;
    applySentence(tables, row, cells);
  });
  const row = store.tables.activities[index];
  if (other && assumed.length)
    fixes.push({
      label: `No, ${other.form.when}`,
      change: (edited) => applySentence(edited, edited.activities[index], other.cells),
    });
  if (PREFER_COLUMNS.some((column) => text(row, column)) && !PREFER_COLUMNS.some((column) => column in cells)) {
    words.push("Its preferred time is kept.");
    fixes.push({
      label: "Drop the preferred time",
      change: (edited) => {
        for (const column of PREFER_COLUMNS) delete edited.activities[index][column];
      },
    });
  }
  if (cells.start_last && !cells.start_first && !text(row, "prefer_first") && hasClock(store.tables)) {
    const clock = clockOf(store.tables.settings[0], 1),
      earliest = clock.write(Math.max(0, clock.read(cells.start_last) - clock.length("30 min")));
    words.push(`It may begin at any time before ${cells.start_last}, however early.`);
    fixes.push({
      label: `Not before ${earliest}`,
      change: (edited) => (edited.activities[index].start_first = earliest),
    });
  }
  if (!reading.form.where && !known.includes(cells.at) && !onStreets(store.tables)) {
    words.push("It has a place of its own.");
    fixes.push({ label: "It is at home", change: (edited) => mergePlace(edited, cells.at, homesOf(edited)[0]) });
  }
  if (!known.includes(cells.at) && similarName(cells.at, known)) {
    const misspelt = newPlaceWarning(cells.at, known);
    words.push(misspelt.words);
    fixes.push(...misspelt.fixes);
  }
  return words.length ? { words: `${text(row, "name")}: ${words.join(" ")}`, fixes } : null;
}
