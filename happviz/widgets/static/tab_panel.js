// A row of tabs, and the blocks that Python writes for the open one (see tab_panel.py).
function render({ model, el }) {
  function send(trait, value) {
    model.set(trait, value);
    model.save_changes();
  }
  const choose = (label, value) => send("chosen", { ...model.get("chosen"), [label]: value });

  function ticks({ label, options, values }) {
    const boxes = options.map(([value]) =>
      h("input", { type: "checkbox", value, checked: values.includes(value) && "", "data-key": `${label} ${value}` }),
    );
    const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
    return h(
      "fieldset",
      { onchange: () => choose(label, ticked()) },
      h("legend", {}, label),
      options.map(([, words], index) => h("label", {}, boxes[index], words)),
    );
  }

  function table({ columns, rows }) {
    const row = (tag, cells) =>
      h(
        "tr",
        {},
        cells.map((cell) => h(tag, {}, cell)),
      );
    const body = rows.map((cells) => row("td", cells));
    return h("div", { class: "scroll", tabindex: 0 }, h("table", {}, row("th", columns), body));
  }

  const kinds = {
    heading: ({ words }) => h("h4", {}, words),
    text: ({ words }) => h("p", {}, withSignsAttached(words)),
    choice: ({ label, options, value }) =>
      h(
        "label",
        { class: "choice" },
        label,
        dropdown(label, options, value, (chosen) => choose(label, chosen)),
      ),
    button: ({ label }) => h("button", { "data-key": label, onclick: () => model.send({ pressed: label }) }, label),
    ticks,
    table,
  };
  const tabs = model
    .get("titles")
    .map((title) => h("button", { role: "tab", onclick: () => send("open_tab", title) }, title));
  const progress = verdictView(model),
    panel = h("div", { role: "tabpanel" });
  const tabList = h("div", { class: "tabs", role: "tablist", onkeydown: arrowsOpenTabs }, tabs);
  el.append(h("div", { class: "hv tab-panel" }, tabList, panel, progress.box));

  function showOpen() {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab.textContent === model.get("open_tab"));
      tab.tabIndex = tab.textContent === model.get("open_tab") ? 0 : -1;
    }
    panel.setAttribute("aria-label", model.get("open_tab"));
  }
  const showBlocks = () =>
    redraw(
      panel,
      model.get("blocks").map((block) => kinds[block.kind](block)),
    );

  model.on("change:open_tab", showOpen);
  model.on("change:blocks", showBlocks);
  showOpen();
  showBlocks();
  return () => {
    progress.close();
    model.off("change:open_tab", showOpen);
    model.off("change:blocks", showBlocks);
  };
}

export default { render };
