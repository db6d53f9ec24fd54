// The editor: a toolbar, a tab for each table, and the problems that Python found.
// Each part is a view, { box, update }: its element, and a function that brings it up to date with the Store.
const TABS = {
  day: "In words",
  canvas: "Draw",
  windows: "Windows",
  activities: "Activities",
  people: "People",
  vehicles: "Vehicles",
  links: "Links",
  lines: "Lines",
  modes: "Modes",
  nodes: "Places",
  households: "Homes",
  settings: "Settings",
};
const MOST_HISTORY_SENT = 1_000_000;

// The tables and those before them, latest first. Should these be wrong, Python shows the first that is valid, and no other day.
function historyToSend(store) {
  let size = 0;
  return [...store.past.slice(-20), store.tables]
    .reverse()
    .filter((tables) => (size += JSON.stringify(tables).length) < MOST_HISTORY_SENT);
}

// Python starts on the sample. This resolves once it has gone on to the stored day or the link's; see opening.html.
async function untilPythonHasRead(model) {
  for (
    let tries = 0;
    tries < 200 &&
    model.get("restore_count") &&
    !(await ask(model, { restore_count: model.get("restore_count") })).read;
    tries++
  ) {
    await new Promise((resume) => setTimeout(resume, 50));
  }
}

function render({ model, el }) {
  const key = model.get("key"),
    store = Store.of(key);
  const storage = browserStorage(model.get("persistent"));
  let open = model.get("open_tab");
  const specialViews = { day: sentencesView, canvas: canvasView, windows: windowsView };
  const views = Object.fromEntries(
    Object.keys(TABS).map((tab) => [tab, (specialViews[tab] ?? tableView)(store, model, tab)]),
  );
  const [assignment, warnings, link] = [assignmentView(store), warningsView(store, model), linkView(store, model)];
  const pinned = model.get("drawings_pinned") ? ["canvas", "windows"] : []; // shown below the tabs, not among them
  const tabs = Object.entries(TABS)
    .filter(([tab]) => !pinned.includes(tab))
    .map(([table, label]) =>
      h(
        "button",
        {
          role: "tab",
          "data-table": table,
          onclick: () => {
            open = table;
            update();
          },
        },
        label,
      ),
    );
  const undo = h("button", { onclick: () => store.undo(), title: "Ctrl+Z" }, "Undo");
  const redo = h("button", { onclick: () => store.redo(), title: "Ctrl+Shift+Z" }, "Redo");
  const reset = h("button", { onclick: () => store.replace(model.get("original")) }, model.get("reset_label"));
  const panel = h("div", { role: "tabpanel" }),
    problems = h("div", { class: "problems", role: "alert" });
  const places = h("datalist", { id: "choices-place" }),
    storageWarning = h("div", { class: "problems" });

  function shortcuts(event) {
    if (!(event.ctrlKey || event.metaKey) || /INPUT|TEXTAREA/.test(event.target.tagName) || !/^[zy]$/i.test(event.key))
      return;
    event.preventDefault();
    if (event.shiftKey || event.key === "y") store.redo();
    else store.undo();
  }

  el.append(
    h(
      "div",
      { class: "hv editor", tabindex: -1, onkeydown: shortcuts },
      link.box,
      assignment.box,
      h(
        "div",
        { class: "bar" },
        h("div", { class: "tabs", role: "tablist", onkeydown: arrowsOpenTabs }, tabs),
        h("span", {}, undo, redo, reset),
      ),
      panel,
      pinned.map((tab) => views[tab].box),
      h("div", { class: "messages" }, problems, warnings.box, storageWarning),
      places,
      h("datalist", { id: "choices-flag" }, h("option", { value: "yes" }), h("option", { value: "no" })),
      h("datalist", { id: "choices-rules" }, h("option", { value: "paper" }), h("option", { value: "everyday" })),
    ),
  );

  // A table of the other rules has a tab only while it is open or holds something.
  function isOffered(tab) {
    const columns = model.get("columns")[tab];
    if (!columns || tab === open || store.tables[tab].length) return true;
    return columns.some((column) => appliesTo(store.tables, column));
  }

  function update() {
    const found = model.get("problems");
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab.dataset.table === open);
      tab.tabIndex = tab.dataset.table === open ? 0 : -1;
      tab.style.display = isOffered(tab.dataset.table) ? "" : "none";
      tab.classList.toggle(
        "wrong",
        found.some((p) => p.table === tab.dataset.table),
      );
    }
    if (panel.firstChild !== views[open].box) panel.replaceChildren(views[open].box);
    panel.setAttribute("aria-label", TABS[open]);
    document.documentElement.dataset.editorTab = open; // the working area gives tables more room than sentences
    for (const tab of [...pinned, open]) views[tab].update();
    assignment.update(model.get("persistent") || open === "settings");
    warnings.update();
    undo.disabled = !store.past.length;
    redo.disabled = !store.future.length;
    problems.replaceChildren(...found.map((p) => h("p", {}, p.message)));
    places.replaceChildren(
      ...placesOf(store.tables)
        .slice(0, 200)
        .map((value) => h("option", { value })),
    );
  }

  const save = () => {
    storageWarning.textContent = remember(store, storage, key)
      ? ""
      : `${whyNotStored(storage)}, so it will not survive a reload. Download it to keep it.`;
  };
  store.tables ??= restore(store, storage, key, model.get("original")) ?? model.get("tables");
  if (store.kept && !model.get("kept").settings) {
    model.set("kept", store.kept);
    if (JSON.stringify(store.tables) === JSON.stringify(model.get("tables"))) model.save_changes();
  }
  const stop = store.subscribe(() => {
    if (JSON.stringify(store.tables) !== JSON.stringify(model.get("tables"))) {
      if (store.restored) {
        model.set("history", historyToSend(store));
        model.set("restore_count", model.get("restore_count") + 1);
      }
      model.set("tables", store.tables);
      model.save_changes();
      dispatchEvent(new Event("happviz-edit"));
    }
    update();
    save();
  });
  const listeners = {
    "change:problems": update,
    "change:positions": update,
    "change:sentences": update,
    "change:asked_pair": update,
    "change:kept": () => {
      store.kept = model.get("kept");
      save();
    },
    "msg:custom": ({ tables }) => tables && store.replace(tables),
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
  addEventListener("hashchange", link.update);
  store.show(store.tables);
  link
    .update()
    .then(() => untilPythonHasRead(model))
    .then(() => {
      document.documentElement.dataset.day = "own";
    });
  return () => {
    stop();
    removeEventListener("hashchange", link.update);
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
  };
}

export default { render };
