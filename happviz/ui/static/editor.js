// The editor: a toolbar, a tab for each table, and the problems that Python found.
const TABS = { canvas: "Draw", windows: "Windows", activities: "Activities", people: "People", vehicles: "Vehicles", links: "Links", modes: "Modes", nodes: "Places", households: "Homes", settings: "Settings" };

// A day that an earlier version stored lacks the tables that were added since, and so does its history.
function restore(store, storage, key, original) {
  const empty = () => Object.fromEntries(Object.keys(original).map((table) => [table, []]));
  const whole = (tables) => tables?.settings?.length > 0 && Object.values(tables).every(Array.isArray);
  const migrated = (list) => (list ?? []).filter(whole).map((tables) => ({ ...empty(), ...tables }));
  try {
    const saved = JSON.parse(storage.getItem(key));
    if (!whole(saved.tables)) return null;
    Object.assign(store, { past: migrated(saved.past), future: migrated(saved.future) });
    return migrated([saved.tables])[0];
  } catch {
    return null;
  }
}

// Returns whether the tables were kept. When space is short, the history goes first.
function remember(store, storage, key) {
  for (const depth of [20, 0]) {
    try {
      const last = (list) => (depth ? list.slice(-depth) : []);
      storage.setItem(key, JSON.stringify({ tables: store.tables, past: last(store.past), future: last(store.future) }));
      return true;
    } catch { /* try with less */ }
  }
  return false;
}

function render({ model, el }) {
  const key = model.get("key"), store = Store.of(key);
  const storage = model.get("lasting") ? localStorage : sessionStorage;
  let open = model.get("open_tab");
  const drawn = { canvas: canvasView, windows: windowsView };
  const views = Object.fromEntries(Object.keys(TABS).map((tab) => [tab, (drawn[tab] ?? tableView)(store, model, tab)]));
  const pinned = model.get("spread") ? Object.keys(drawn) : [];  // shown above the tabs, not among them
  const tabs = Object.entries(TABS).filter(([tab]) => !pinned.includes(tab)).map(([table, label]) => h("button", { role: "tab", "data-table": table, onclick: () => { open = table; update(); } }, label));
  const undo = h("button", { onclick: () => store.undo(), title: "Ctrl+Z" }, "Undo");
  const redo = h("button", { onclick: () => store.redo(), title: "Ctrl+Shift+Z" }, "Redo");
  const reset = h("button", { onclick: () => store.replace(model.get("original")) }, model.get("reset_label"));
  const panel = h("div", { role: "tabpanel" }), problems = h("div", { class: "problems", role: "alert" });
  const places = h("datalist", { id: "choices-place" }), warning = h("div", { class: "problems" });

  function shortcuts(event) {
    if (!(event.ctrlKey || event.metaKey) || event.target.tagName === "INPUT" || !/^[zy]$/i.test(event.key)) return;
    event.preventDefault();
    if (event.shiftKey || event.key === "y") store.redo(); else store.undo();
  }

  el.append(h("div", { class: "hv editor", tabindex: -1, onkeydown: shortcuts },
    pinned.map((tab) => views[tab].box),
    h("div", { class: "bar" }, h("div", { class: "tabs", role: "tablist" }, tabs), undo, redo, reset),
    panel, problems, warning, places,
    h("datalist", { id: "choices-flag" }, h("option", { value: "yes" }), h("option", { value: "no" })),
    h("datalist", { id: "choices-rules" }, h("option", { value: "paper" }), h("option", { value: "everyday" }))));

  function update() {
    const found = model.get("problems");
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab.dataset.table === open);
      tab.style.display = tab.dataset.table === "modes" && rulesOf(store.tables) !== "everyday" && !store.tables.modes.length ? "none" : "";
      tab.classList.toggle("wrong", found.some((p) => p.table === tab.dataset.table));
    }
    if (panel.firstChild !== views[open].box) panel.replaceChildren(views[open].box);
    for (const tab of [...pinned, open]) views[tab].update();
    undo.disabled = !store.past.length;
    redo.disabled = !store.future.length;
    problems.replaceChildren(...found.map((p) => h("p", {}, p.message)));
    places.replaceChildren(...placesOf(store.tables).slice(0, 200).map((value) => h("option", { value })));
  }

  store.tables ??= restore(store, storage, key, model.get("original")) ?? model.get("tables");
  const stop = store.subscribe(() => {
    if (JSON.stringify(store.tables) !== JSON.stringify(model.get("tables"))) {
      model.set("tables", store.tables);
      model.save_changes();
    }
    update();
    warning.textContent = remember(store, storage, key) ? "" : "This scenario is too large to survive a reload. Download it to keep it.";
  });
  const offered = ({ tables }) => tables && store.replace(tables);
  store.show(store.tables);
  model.on("change:problems", update);
  model.on("change:positions", update);
  model.on("msg:custom", offered);
  return () => { stop(); model.off("change:problems", update); model.off("change:positions", update); model.off("msg:custom", offered); };
}

export default { render };
