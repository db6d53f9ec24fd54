// One table of the scenario as plain inputs. Cells keep whatever is typed; Python says what is wrong with it.
const TYPING_PAUSE = 450;
const ROWS_A_PAGE = 40;
const MAKE_PLACES = ["links.from", "links.to", "lines.stops"]; // a new name in these columns is a new place

function tableView(store, model, table) {
  const box = h("div", { class: "grid" });
  const allColumns = model.get("columns")[table];
  const shapeChanged = changeDetector();
  let inputs = [],
    shown = ROWS_A_PAGE;

  // Writes one cell. Until it is `final`, further typing in the cell is undone together with this.
  function commit(index, column, value, final) {
    let warning = null;
    store.edit((tables) => {
      const row = tables[table][index];
      if (!row) return;
      const [from, to] = [text(row, column), value.trim()];
      const taken = tables[table].some(
        (other) => other !== row && text(other, column) === to && other.household === row.household,
      );
      if (column === "name" && from && to && !taken) renameReferences(tables, table, from, to, text(row, "household"));
      if (value) row[column] = value;
      else delete row[column];
      if (column === "name" && to && !from) warning = fillDefaults(tables, row);
      if (table === "links" && column === "time" && to && !from && !text(row, "mode"))
        Object.assign(row, modeCell(defaultMode({ ...tables, links: tables.links.filter((other) => other !== row) })));
    }, `${table} ${index} ${column}`);
    if (final) store.endGesture();
    if (warning) store.warn(warning);
  }

  // Fills in the owner or the mode of a row that has just been named. Returns a warning, if that calls for one.
  function fillDefaults(tables, row) {
    if (table === "activities" && !text(row, "who")) Object.assign(row, ownerCells(firstPerson(tables, row)));
    if (table !== "people") return null;
    if (defaultMode(tables) === "walk" && !text(row, "modes")) allowMode(row, "walk");
    return keepActivitiesTheirs(tables, row);
  }

  // Warns if a link's end or a line's stop is a place that nothing else names.
  // `before` is what the tables were when typing began.
  function warnOfNewPlace(index, column, before) {
    const typed = text(store.tables[table][index] ?? {}, column),
      known = placesOf(before),
      was = before[table][index]?.[column] ?? "";
    const awaited = [...homesOf(before), ...before.activities.map((row) => text(row, "at"))];
    const named = table === "lines" ? items(typed) : [typed],
      fresh = named.filter((name) => name && !known.includes(name) && !awaited.includes(name));
    const place = fresh.find((name) => similarName(name, known)) ?? fresh[0];
    if (!place) return;
    store.warn(
      newPlaceWarning(place, known, (tables) => {
        for (const row of tables[table]) if (text(row, column) === typed) row[column] = was;
      }),
    );
  }

  function cell(index, { name, hint, blank, size, choices }) {
    let timer, before;
    const input = h("input", {
      type: "text",
      placeholder: blank,
      title: hint,
      spellcheck: "false",
      autocomplete: "off",
      style: `min-width:${size}ch`,
      "aria-label": table === "settings" ? name : `${table} ${index + 1} ${name}`,
      list: choices && `choices-${choices}`,
      // A name waits for Enter, because renaming changes every cell that refers to it. So does a town, which is downloaded.
      oninput: () => {
        clearTimeout(timer);
        if (!/^(name$|rules$|network_)/.test(name))
          timer = setTimeout(() => commit(index, name, input.value), TYPING_PAUSE);
      },
      onfocus: () => {
        before = store.tables;
      },
      onchange: () => {
        clearTimeout(timer);
        commit(index, name, input.value, true);
        if (MAKE_PLACES.includes(`${table}.${name}`) && before) warnOfNewPlace(index, name, before);
        before = store.tables;
      },
    });
    inputs.push({ index, name, input });
    return input;
  }

  function addRow() {
    shown = Infinity;
    const owner =
      store.tables.households.length > 1 && allColumns[0].name === "household"
        ? { household: text(store.tables.households.at(-1), "name") }
        : {};
    store.edit((tables) => {
      tables[table].push(owner);
    });
    inputs.find((each) => each.index === store.tables[table].length - 1)?.input.focus();
  }

  function build(columns, rows) {
    inputs = [];
    if (table === "settings") {
      box.replaceChildren(
        h(
          "div",
          { class: "form" },
          columns
            .filter((c) => !ASSIGNMENT_KEYS.includes(c.name))
            .map((c) => h("label", { class: c.name }, c.label, cell(0, c))),
        ),
      );
      return;
    }
    const remove = (index) =>
      h(
        "button",
        {
          class: "remove",
          title: "Delete this row",
          "aria-label": `delete ${table} ${index + 1}`,
          onclick: () =>
            store.edit((tables) => {
              tables[table].splice(index, 1);
            }),
        },
        "×",
      );
    box.replaceChildren(
      h(
        "div",
        { class: "scroll" },
        h(
          "table",
          {},
          h(
            "thead",
            {},
            h(
              "tr",
              {},
              h("td"),
              columns.map((c) => h("th", { title: c.hint }, c.label)),
              h("td"),
            ),
          ),
          h(
            "tbody",
            {},
            rows.slice(0, shown).map((_, index) =>
              h(
                "tr",
                {},
                h("td", { class: "number" }, index + 1),
                columns.map((c) => h("td", {}, cell(index, c))),
                h("td", {}, remove(index)),
              ),
            ),
          ),
        ),
      ),
      h(
        "div",
        { class: "bar" },
        h("button", { onclick: addRow }, "Add a row"),
        rows.length > shown &&
          h(
            "button",
            {
              onclick: () => {
                shown += 5 * ROWS_A_PAGE;
                update();
              },
            },
            `Show more of the ${rows.length} rows`,
          ),
      ),
    );
  }

  function update() {
    const rows = store.tables[table],
      problems = model.get("problems");
    // A column of the other rules shows only while it holds something, or if the whole table is of those rules.
    const applies = (c) => appliesTo(store.tables, c),
      wholeTable = !allColumns.some(applies);
    const needed = store.tables.households.length > 1 || problems.some((p) => p.column === "household");
    const columns = allColumns.filter(
      (c) => (c.name !== "household" || needed) && (wholeTable || applies(c) || rows.some((row) => text(row, c.name))),
    );
    if (shapeChanged([rows.length, columns.map((c) => c.name), shown])) build(columns, rows);
    for (const { index, name, input } of inputs) {
      showValue(input, rows[index][name] ?? "");
      const wrong = problems.some(
        (p) => p.table === table && p.row === index && [name, name.replace(/_(first|last)$/, "")].includes(p.column),
      );
      input.setAttribute("aria-invalid", wrong);
    }
  }

  return { box, update };
}
