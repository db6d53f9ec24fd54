// The day in words: a sentence for each activity, which Python reads and writes, and the times between its places.
const MOST_SENTENCES = 30;
const SENTENCE_COLUMNS = ["start_first", "start_last", "end_first", "end_last", "duration"];
const PREFER_COLUMNS = ["prefer_first", "prefer_last"];
const EXAMPLES = [
  "lecture at campus from 9:00 to 11:00",
  "swim at pool for an hour, some time between 16:00 and 20:00",
  "lessons at school, leave them by 8:30, fetch them between 15:00 and 16:00",
];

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

// A warning that says what was assumed in reading the activity at `index`, or null if nothing was.
function readingWarning(tables, index, { cells, who, assumed, other }) {
  const row = tables.activities[index],
    words = [...assumed],
    fixes = [];
  if (other && assumed.length)
    fixes.push({
      label: `No, ${other.when}`,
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
  if (who && text(row, "who") !== quoted(who)) {
    words.push(`The sentence names ${who}, who is not the one chosen beside it.`);
    if (tables.people.some((each) => sameHousehold(each, row) && text(each, "name") === who))
      fixes.push({
        label: `Give it to ${who}`,
        change: (edited) => {
          edited.activities[index].who = quoted(who);
        },
      });
  }
  return words.length ? { words: `${text(row, "name")}: ${words.join(" ")}`, fixes } : null;
}

// Two warnings as one, as only one is shown. Either may be missing.
function bothWarnings(first, second) {
  if (!first || !second) return first || second;
  return { words: `${first.words} ${second.words}`, fixes: [...first.fixes, ...second.fixes] };
}

function sentencesView(store, model) {
  const list = h("div"),
    personPicker = h("span"),
    errorLine = h("div", { class: "problems", role: "alert" }),
    benefitHint = h("span");
  const box = h("div", { class: "day" });
  const shapeChanged = changeDetector();
  let inputs = [],
    chosen = "";
  const person = (tables) => tables.people.find((row) => text(row, "name") === chosen) ?? firstPerson(tables);
  const travelTimes = travelTimesView(store, person);

  // `rowIn` finds or makes the row. Nothing changes unless the sentence is understood.
  async function readSentence(input, rowIn) {
    const reply = await ask(model, { sentence: input.value, settings: store.tables.settings[0] });
    const { cells, error } = reply;
    errorLine.textContent = error ?? "";
    input.setAttribute("aria-invalid", Boolean(error));
    if (error) return false;
    const known = placesOf(store.tables);
    let index = -1;
    store.edit((tables) => {
      const row = rowIn(tables);
      if (row) applySentence(tables, row, cells);
      index = tables.activities.indexOf(row);
    });
    const warning = bothWarnings(
      index >= 0 && readingWarning(store.tables, index, reply),
      !known.includes(cells.at) && similarName(cells.at, known) && newPlaceWarning(cells.at, known),
    );
    if (warning) store.warn(warning);
    return true;
  }

  async function add(event) {
    event.preventDefault();
    const typed = newSentence.value;
    if (!typed.trim() || newSentence.dataset.asked === typed) return;
    newSentence.dataset.asked = typed;
    const added = await readSentence(
      newSentence,
      (tables) => tables.activities[tables.activities.push(ownerCells(person(tables))) - 1],
    );
    delete newSentence.dataset.asked;
    if (added && newSentence.value === typed) newSentence.value = "";
  }

  const newSentence = h("input", {
    type: "text",
    "aria-label": "New activity",
    placeholder: "What, where and when?",
    autocomplete: "off",
  });
  box.append(
    list,
    h("form", { class: "said", onsubmit: add }, personPicker, newSentence, h("button", {}, "Add")),
    errorLine,
    h(
      "p",
      { class: "hint" },
      "Say it as in ",
      EXAMPLES.flatMap((each, index) => [index ? " or " : "", h("i", {}, each)]),
      ". ",
      benefitHint,
    ),
    travelTimes.box,
  );

  function sentenceRow(row, index, names) {
    const [name, who] = [text(row, "name"), text(row, "who")],
      options = [...new Set([...names.map(quoted), who, ""])].map((each) => [each, each || "anyone"]);
    const same = (tables) => (text(tables.activities[index] ?? {}, "name") === name ? tables.activities[index] : null);
    const input = h("textarea", {
      // so that it wraps on a phone
      rows: 1,
      spellcheck: "false",
      "aria-label": `sentence ${index + 1}`,
      "data-key": `sentence ${index}`,
      onchange: () => readSentence(input, same),
      onkeydown: (event) => {
        if (event.key === "Enter") {
          event.preventDefault();
          input.blur();
          input.focus();
        }
      },
    });
    inputs.push({ index, name, input });
    return h(
      "div",
      { class: "said" },
      dropdown(`who does ${name}`, options, who, (value) =>
        store.edit((tables) => {
          tables.activities[index].who = value;
        }),
      ),
      input,
      h(
        "button",
        {
          class: "remove",
          "aria-label": `delete ${name}`,
          onclick: () => store.edit((tables) => dropActivities(tables, (_, i) => i === index)),
        },
        "×",
      ),
    );
  }

  function update() {
    const { tables } = store,
      rows = tables.activities.slice(0, MOST_SENTENCES),
      sentences = model.get("sentences");
    const namesFor = (row) =>
      tables.people
        .filter((each) => sameHousehold(each, row))
        .map((each) => text(each, "name"))
        .filter(Boolean);
    const everyone = [...new Set(namesFor(tables.people[0] ?? {}))];
    if (shapeChanged([rows.map((row) => [row.name, row.who, namesFor(row)]), everyone, tables.activities.length])) {
      inputs = [];
      errorLine.textContent = "";
      redraw(list, [
        ...rows.map((row, index) => text(row, "name") && sentenceRow(row, index, namesFor(row))),
        tables.activities.length > rows.length &&
          h("p", { class: "hint" }, `The other ${tables.activities.length - rows.length} are under Activities.`),
      ]);
      personPicker.replaceChildren(
        dropdown(
          "Whose activity",
          everyone.map((name) => [name, name]),
          text(person(tables), "name"),
          (name) => {
            chosen = name;
          },
        ),
      );
    }
    for (const { index, name, input } of inputs) {
      const beginnings = [name, `"${name.replaceAll('"', '""')}"`]; // a name that would be misread is in quotes
      if (beginnings.some((each) => sentences[index]?.startsWith(each))) showValue(input, sentences[index]);
      input.classList.toggle(
        "wrong",
        model.get("problems").some((p) => p.table === "activities" && p.row === index),
      );
    }
    benefitHint.replaceChildren(
      "If it may be skipped, add ",
      h("i", {}, hasClock(tables) ? "worth 30 min" : "worth 30"),
      `: its benefit, which is the ${hasClock(tables) ? "minutes of travel" : "cost"} that you would give for it.`,
    );
    travelTimes.update();
  }

  return { box, update };
}
