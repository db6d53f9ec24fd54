// Fields for the travel time between each pair of places, under the sentences.
const MOST_PLACES_PAIRED = 5;

// `person(tables)` gives the row of the person whose day is being entered.
function travelTimesView(store, person) {
  const box = h("div", { class: "trips" });
  const shapeChanged = changeDetector();
  let inputs = [],
    pickedMode = null,
    day = 0;
  const mode = () => (rulesOf(store.tables).hasModes && pickedMode) || defaultMode(store.tables);
  const linkOf = (tables, pair) =>
    tables.links.find(
      (row) => (text(row, "mode") || "car") === mode() && pair.every((end) => endsOf(row).includes(end)),
    );

  function pickMode(chosen) {
    pickedMode = chosen;
    store.edit((tables) => {
      if (chosen === "car") giveCar(tables, person(tables));
      else if (!carLinksOf(tables).length && Object.hasOwn(MODE_WORDS, chosen)) {
        allowMode(person(tables), chosen);
        dropUnusedCar(tables);
      }
    });
    const { tables } = store;
    if (chosen !== "car" && carLinksOf(tables).length === tables.links.length && tables.people.length === 1)
      store.warn(carTimesWarning(chosen));
    update();
  }

  // Sets the time of the link between a pair of places, making the link, or deleting it if nothing is typed.
  function commit(pair, typed) {
    store.edit((tables) => {
      const link = linkOf(tables, pair),
        time = withUnit(tables, typed);
      if (link && time) link.time = time;
      else if (link) {
        for (const end of pair) addPlace(tables, end);
        tables.links.splice(tables.links.indexOf(link), 1);
      } else if (time) tables.links.push({ from: pair[0], to: pair[1], time, ...modeCell(mode()) });
      if (time && !link && mode() !== "car") {
        allowMode(person(tables), mode());
        dropUnusedCar(tables);
      }
    });
  }

  // Among few places every pair is asked for. Among many, only the way to those that have none.
  function pairs(tables, home, linked) {
    const places = placesOf(tables),
      used = [...new Set([home, ...tables.activities.map((row) => text(row, "at"))])].filter((name) =>
        places.includes(name),
      );
    if (used.length <= MOST_PLACES_PAIRED && places.length <= MOST_PLACES_PAIRED)
      return used.flatMap((to, index) => used.slice(0, index).map((from) => [from, to]));
    const asked = inputs.map(({ pair }) => pair[1]);
    return used
      .filter((name) => name !== home && (!linked.has(name) || asked.includes(name)))
      .map((name) => [home, name]);
  }

  function update() {
    const { tables } = store,
      linked = new Set(linkedPlaces(tables));
    if (day !== store.replacements) {
      // another day was loaded
      day = store.replacements;
      pickedMode = null;
      inputs = [];
    }
    const asked = onStreets(tables) ? [] : pairs(tables, text(tables.households[0] ?? {}, "home"), linked);
    const modes = rulesOf(tables).hasModes ? modesOf(tables) : ["car"];
    if (shapeChanged([asked, modes, mode(), day])) {
      inputs = asked.map((pair) => ({
        pair,
        input: h("input", {
          type: "text",
          autocomplete: "off",
          "data-key": pair.join(" to "),
          onchange: ({ target }) => commit(pair, target.value),
        }),
      }));
      redraw(
        box,
        asked.length
          ? [
              h(
                "label",
                { class: "way" },
                "How long does it take ",
                dropdown(
                  "Way of travel",
                  modes.map((each) => [each, modeWords(each)]),
                  mode(),
                  pickMode,
                ),
                "?",
              ),
              ...inputs.map(({ pair, input }) => h("label", {}, pair.join(" to "), input)),
            ]
          : [],
      );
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
