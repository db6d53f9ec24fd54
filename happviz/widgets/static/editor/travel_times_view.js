// Fields for the travel time between each pair of places, under the sentences.
const MOST_PLACES_PAIRED = 5; // among more, the fields are for the trips from one place at a time
const TIMETABLE_FIELDS = { every: "always", fare: "free" }; // with what a blank one means

// The places at which nothing happens, and without which all others are still joined as they were.
function unusedPlaces(tables) {
  const used = new Set([
    ...homesOf(tables),
    ...tables.activities.flatMap((row) => [text(row, "at"), text(row, "pickup_at")]),
    ...tables.lines.flatMap(stopsOf),
  ]);
  const neighbours = new Map(placesOf(tables).map((place) => [place, new Set()]));
  for (const [from, to] of tables.links.map(endsOf)) {
    neighbours.get(from)?.add(to);
    neighbours.get(to)?.add(from);
  }
  const joinsNothing = (near) => [...near].every((a) => [...near].every((b) => a === b || neighbours.get(a)?.has(b)));
  return [...neighbours].filter(([place, near]) => !used.has(place) && joinsNothing(near)).map(([place]) => place);
}

function travelTimesView(store, model) {
  const fieldBox = h("div", { class: "trips" }),
    unusedLine = h("p", { class: "unused" });
  const [shapeChanged, askedChanged] = [changeDetector(), changeDetector()];
  let inputs = [],
    pickedMode = null,
    pickedOrigin = null,
    day = 0;
  const mode = () => (rulesOf(store.tables).hasModes && pickedMode) || defaultMode(store.tables);
  const joins = (row, pair) => pair.every((end) => endsOf(row).includes(end));
  const linkOf = (tables, pair) =>
    tables.links.find((row) => (text(row, "mode") || "car") === mode() && joins(row, pair));
  // Those who get about by themselves may use a mode once its times are typed.
  const allowModeToAll = (tables) => {
    for (const row of tables.people) if (!text(row, "rides_with") || text(row, "drives")) allowMode(row, mode());
    dropUnusedCar(tables);
  };

  function pickMode(chosen) {
    pickedMode = chosen;
    store.edit((tables) => {
      if (chosen === "car") giveCar(tables, firstPerson(tables));
      else if (!carLinksOf(tables).length && Object.hasOwn(MODE_WORDS, chosen)) allowModeToAll(tables);
    });
    const { tables } = store;
    if (
      chosen !== "car" &&
      carLinksOf(tables).length &&
      carLinksOf(tables).length === tables.links.length &&
      tables.people.length === 1
    )
      store.warn(carTimesWarning(chosen));
    update();
  }

  // Sets one cell of the link between a pair of places. A time makes the link, and a blank time deletes it.
  function commit(pair, column, typed) {
    store.edit((tables) => {
      const link = linkOf(tables, pair),
        value = column === "fare" ? typed.trim() : withUnit(tables, typed);
      if (link && value) link[column] = value;
      else if (link && column !== "time") delete link[column];
      else if (link) {
        for (const end of pair) addPlace(tables, end);
        tables.links.splice(tables.links.indexOf(link), 1);
      } else if (value && column === "time") {
        const cells = { from: pair[0], to: pair[1], time: value, ...modeCell(mode()) };
        for (const each of inputs.filter((other) => other.pair === pair && other.column !== "time"))
          if (each.input.value.trim())
            cells[each.column] = each.column === "fare" ? each.input.value.trim() : withUnit(tables, each.input.value);
        tables.links.push(cells);
        if (mode() !== "car") allowModeToAll(tables);
      }
    });
  }

  // Moves to the first empty time, or the first after the field `after`.
  function focusNext(after) {
    const later = inputs.slice(inputs.findIndex(({ input }) => input === after) + 1);
    later.find(({ column, input }) => column === "time" && !input.value)?.input.focus();
  }

  function fieldsFor(pair, columns) {
    const trip = pair.join(" to ");
    const labels = columns.map((column) => {
      const input = h("input", {
        type: "text",
        autocomplete: "off",
        "aria-label": column === "time" ? trip : `${column}, ${trip}`,
        "data-key": `${column} ${trip}`,
        onchange: () => commit(pair, column, input.value),
        onkeydown: (event) => event.key === "Enter" && focusNext(input),
      });
      inputs.push({ pair, column, input });
      return h("label", { class: column }, column === "time" ? trip : column, input);
    });
    return h("div", { class: columns.length > 1 ? "trip timetabled" : "trip" }, labels);
  }

  function heading(modes, origin, used) {
    const pickOrigin = (chosen) => {
      pickedOrigin = chosen;
      update();
    };
    return h(
      "div",
      { class: "way" },
      "How long does it take ",
      dropdown(
        "Way of travel",
        modes.map((each) => [each, modeWords(each)]),
        mode(),
        pickMode,
      ),
      origin && [
        " from ",
        dropdown(
          "Trips from",
          used.map((each) => [each, each]),
          origin,
          pickOrigin,
        ),
      ],
      " ?",
    );
  }

  function showUnused(tables) {
    const unused = onStreets(tables) || !tables.activities.length ? [] : unusedPlaces(tables);
    const drop = () => store.edit((edited) => unused.forEach((place) => deletePlace(edited, place)));
    if (unusedLine.dataset.places === unused.join()) return;
    unusedLine.dataset.places = unused.join();
    unusedLine.hidden = !unused.length;
    unusedLine.replaceChildren(
      `Nothing happens at ${unused.slice(0, 6).join(", ")}${unused.length > 6 ? ` and ${unused.length - 6} more` : ""}. `,
      h("button", { onclick: drop }, unused.length > 1 ? "Drop these places" : "Drop this place"),
    );
  }

  function update() {
    const { tables } = store,
      [places, linked] = [new Set(placesOf(tables)), new Set(linkedPlaces(tables))];
    const home = text(tables.households[0] ?? {}, "home"),
      wanted = model.get("asked_pair");
    if (day !== store.replacements) [day, pickedMode, pickedOrigin] = [store.replacements, null, null]; // another day
    if (askedChanged(wanted) && wanted.length) pickedOrigin = wanted[0];
    const used = onStreets(tables)
      ? []
      : [...new Set([home, ...tables.activities.map((row) => text(row, "at"))])].filter((name) => places.has(name));
    const origin = used.length > MOST_PLACES_PAIRED && (used.includes(pickedOrigin) ? pickedOrigin : used[0]);
    const pairs = origin
      ? used.filter((to) => to !== origin).map((to) => [origin, to])
      : used.flatMap((from, index) => used.slice(index + 1).map((to) => [from, to]));
    const modes = rulesOf(tables).hasModes ? modesOf(tables) : ["car"];
    if (shapeChanged([pairs, used, modes, mode(), day])) {
      const columns = ["time", ...(Object.hasOwn(MODE_WORDS, mode()) ? [] : Object.keys(TIMETABLE_FIELDS))];
      inputs = [];
      redraw(
        fieldBox,
        pairs.length ? [heading(modes, origin, used), ...pairs.map((pair) => fieldsFor(pair, columns))] : [],
      );
    }
    for (const { pair, column, input } of inputs) {
      const link = linkOf(tables, pair);
      if (link || column === "time") showValue(input, link?.[column] ?? "");
      const isAsked = wanted.length > 0 && pair.every((end) => wanted.includes(end));
      const needed = column === "time" && !link && (isAsked || (pair[0] === home && !linked.has(pair[1])));
      input.placeholder =
        TIMETABLE_FIELDS[column] ?? (needed ? `such as 20${hasClock(tables) ? " min" : ""}` : "no direct way");
      input.classList.toggle("needed", needed);
    }
    showUnused(tables);
  }

  return { box: h("div", {}, fieldBox, unusedLine), update, focusNext };
}
