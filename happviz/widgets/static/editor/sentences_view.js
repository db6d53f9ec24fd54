// The day in words: a sentence for each activity, which Python reads and writes, and the times between its places.
const [MOST_SENTENCES, MOST_PLACES_PAIRED] = [30, 5];
const SAID = ["start_first", "start_last", "end_first", "end_last", "duration"];
const WAYS_TO_SAY = ["lecture at campus from 9:00 to 11:00", "swim at pool for an hour, some time between 16:00 and 20:00", "lessons at school, leave them by 8:30, fetch them between 15:00 and 16:00"];

// Puts what Python heard into a row. What the sentence does not speak of stays.
function sayInto(tables, row, cells) {
  const [from, wasOptional] = [text(row, "name"), isNo(row, "required")];
  const taken = tables.activities.filter((other) => other !== row && sameHousehold(other, row)).map((other) => text(other, "name"));
  for (const column of [...SAID, ...(wasOptional ? ["required", "benefit"] : [])]) delete row[column];
  Object.assign(row, cells, { name: taken.includes(cells.name) ? freshName(taken, cells.name, 2) : cells.name });
  if (from) renameReferences(tables, "activities", from, row.name, text(row, "household"));
  if (!placesOf(tables).includes(cells.at) && !onStreets(tables)) addPlace(tables, cells.at);
}

function tripsView(store, person) {
  const box = h("div", { class: "trips" });
  let shape = "", inputs = [], picked = null, day = 0;
  const way = () => (rulesOf(store.tables) === "everyday" && picked) || wayOf(store.tables);
  const linkOf = (tables, pair) => tables.links.find((row) => (text(row, "mode") || "car") === way() && pair.every((end) => endsOf(row).includes(end)));

  function pick(chosen) {
    picked = chosen;
    store.edit((tables) => {
      if (chosen === "car") giveCar(tables, person(tables));
      else if (!streetsOf(tables).length && Object.hasOwn(WAY_WORDS, chosen)) { allow(person(tables), chosen); dropIdleCar(tables); }
    });
    const { tables } = store;
    if (chosen !== "car" && streetsOf(tables).length === tables.links.length && tables.people.length === 1) store.tell(carTimesSlip(chosen));
    update();
  }

  function commit(pair, typed) {
    store.edit((tables) => {
      const link = linkOf(tables, pair), time = withUnit(tables, typed);
      if (link && time) link.time = time;
      else if (link) { for (const end of pair) addPlace(tables, end); tables.links.splice(tables.links.indexOf(link), 1); }
      else if (time) tables.links.push({ from: pair[0], to: pair[1], time, ...modeCell(way()) });
      if (time && !link && way() !== "car") { allow(person(tables), way()); dropIdleCar(tables); }
    });
  }

  // Among few places every pair is asked for. Among many, only the way to those that have none.
  function pairs(tables, home, linked) {
    const places = placesOf(tables), used = [...new Set([home, ...tables.activities.map((row) => text(row, "at"))])].filter((name) => places.includes(name));
    if (used.length <= MOST_PLACES_PAIRED && places.length <= MOST_PLACES_PAIRED) return used.flatMap((to, index) => used.slice(0, index).map((from) => [from, to]));
    const asked = inputs.map(({ pair }) => pair[1]);
    return used.filter((name) => name !== home && (!linked.has(name) || asked.includes(name))).map((name) => [home, name]);
  }

  function update() {
    const { tables } = store, linked = new Set(tables.links.flatMap(endsOf));
    if (day !== (day = store.replacements)) [picked, inputs] = [null, []];
    const asked = onStreets(tables) ? [] : pairs(tables, text(tables.households[0] ?? {}, "home"), linked);
    const ways = rulesOf(tables) === "everyday" ? waysOf(tables) : ["car"];
    if (shape !== (shape = JSON.stringify([asked, ways, way(), day]))) {
      inputs = asked.map((pair) => ({ pair, input: h("input", { type: "text", autocomplete: "off", "data-key": pair.join(" to "), onchange: ({ target }) => commit(pair, target.value) }) }));
      redraw(box, asked.length ? [
        h("label", { class: "way" }, "How long does it take ", choice("Way of travel", ways.map((each) => [each, byWay(each)]), way(), pick), "?"),
        ...inputs.map(({ pair, input }) => h("label", {}, pair.join(" to "), input))] : []);
    }
    for (const { pair, input } of inputs) {
      showValue(input, linkOf(tables, pair)?.time ?? "");
      const needed = pair[0] === asked[0][0] && !linked.has(pair[1]);
      input.placeholder = needed ? `such as 20${hasClock(tables) ? " min" : ""}` : "no direct way";
      input.classList.toggle("needed", needed);
    }
  }

  return { box, update };
}

function dayView(store, model) {
  const list = h("div"), adding = h("span"), trouble = h("div", { class: "problems", role: "alert" }), worth = h("span");
  const box = h("div", { class: "day" });
  let shape = "", inputs = [], chosen = "";
  const person = (tables) => tables.people.find((row) => text(row, "name") === chosen) ?? firstPerson(tables);
  const trips = tripsView(store, person);

  // `rowIn` finds or makes the row. Nothing changes unless the sentence is understood.
  async function say(input, rowIn) {
    const { cells, error } = await ask(model, { sentence: input.value, settings: store.tables.settings[0] });
    trouble.textContent = error ?? "";
    input.setAttribute("aria-invalid", Boolean(error));
    if (error) return false;
    const known = placesOf(store.tables);
    store.edit((tables) => { const row = rowIn(tables); if (row) sayInto(tables, row, cells); });
    if (!known.includes(cells.at) && nearest(cells.at, known)) store.tell(newPlaceSlip(cells.at, known));
    return true;
  }

  async function add(event) {
    event.preventDefault();
    const typed = fresh.value;
    if (!typed.trim() || fresh.dataset.asked === typed) return;
    fresh.dataset.asked = typed;
    const added = await say(fresh, (tables) => tables.activities[tables.activities.push(ownedBy(person(tables))) - 1]);
    delete fresh.dataset.asked;
    if (added && fresh.value === typed) fresh.value = "";
  }

  const fresh = h("input", { type: "text", "aria-label": "New activity", placeholder: "What, where and when?", autocomplete: "off" });
  box.append(list, h("form", { class: "said", onsubmit: add }, adding, fresh, h("button", {}, "Add")), trouble,
    h("p", { class: "hint" }, "Say it as in ", WAYS_TO_SAY.flatMap((each, index) => [index ? " or " : "", h("i", {}, each)]), ". ", worth), trips.box);

  function line(row, index, names) {
    const [name, who] = [text(row, "name"), text(row, "who")], options = [...new Set([...names.map(quoted), who, ""])].map((each) => [each, each || "anyone"]);
    const same = (tables) => (text(tables.activities[index] ?? {}, "name") === name ? tables.activities[index] : null);
    const input = h("textarea", {  // so that it wraps on a phone
      rows: 1, spellcheck: "false", "aria-label": `sentence ${index + 1}`, "data-key": `sentence ${index}`, onchange: () => say(input, same),
      onkeydown: (event) => { if (event.key === "Enter") { event.preventDefault(); input.blur(); input.focus(); } },
    });
    inputs.push({ index, name, input });
    return h("div", { class: "said" },
      choice(`who does ${name}`, options, who, (value) => store.edit((tables) => { tables.activities[index].who = value; })), input,
      h("button", { class: "remove", "aria-label": `delete ${name}`, onclick: () => store.edit((tables) => dropActivities(tables, (_, i) => i === index)) }, "×"));
  }

  function update() {
    const { tables } = store, rows = tables.activities.slice(0, MOST_SENTENCES), sentences = model.get("sentences");
    const namesFor = (row) => tables.people.filter((each) => sameHousehold(each, row)).map((each) => text(each, "name")).filter(Boolean);
    const everyone = [...new Set(namesFor(tables.people[0] ?? {}))];
    if (shape !== (shape = JSON.stringify([rows.map((row) => [row.name, row.who, namesFor(row)]), everyone, tables.activities.length]))) {
      inputs = [];
      trouble.textContent = "";
      redraw(list, [...rows.map((row, index) => text(row, "name") && line(row, index, namesFor(row))),
        tables.activities.length > rows.length && h("p", { class: "hint" }, `The other ${tables.activities.length - rows.length} are under Activities.`)]);
      adding.replaceChildren(choice("Whose activity", everyone.map((name) => [name, name]), text(person(tables), "name"), (name) => { chosen = name; }));
    }
    for (const { index, name, input } of inputs) {
      if (sentences[index]?.startsWith(name)) showValue(input, sentences[index]);
      input.classList.toggle("wrong", model.get("problems").some((p) => p.table === "activities" && p.row === index));
    }
    worth.replaceChildren("If it may be skipped, add ", h("i", {}, hasClock(tables) ? "worth 30 min" : "worth 30"), `: its benefit, which is the ${hasClock(tables) ? "minutes of travel" : "cost"} that you would give for it.`);
    trips.update();
  }

  return { box, update };
}
