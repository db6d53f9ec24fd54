// A slider for each benefit that can change the plan. It edits the Store that it shares with the editor.
const MOST_SLIDERS = 16;

// Whether an activity may be skipped, or has an alternative in its group. Any other benefit only shifts the cost.
function isChoice(tables, row) {
  const isAlternative = (other) => other !== row && sameHousehold(other, row) && text(other, "group") === text(row, "group");
  return isNo(row, "required") || Boolean(text(row, "group") && tables.activities.some(isAlternative));
}

function render({ model, el }) {
  const store = Store.of(model.get("key"));
  const box = h("div", { class: "hv sliders" });
  const shapeChanged = changeDetector();
  let rows = [];
  el.append(box);

  function slider({ index, name, title, colour }) {
    const input = h("input", {
      type: "range",
      "aria-label": `benefit of ${name}`,
      style: `--colour:${colour}`,
      oninput: () =>
        store.edit((tables) => {
          tables.activities[index].benefit = input.value;
        }, `benefit ${index}`),
      onchange: () => store.endGesture(),
    });
    const value = h("b");
    Object.assign(input, { min: 0, max: 0, step: 1 });
    box.append(h("label", {}, h("span", { title }, title), value, input));
    return { index, input, value };
  }

  return store.subscribe(() => {
    const { tables } = store;
    const wanted = tables.activities
      .map((row, index) => ({
        index,
        name: text(row, "name"),
        title: titleOf(tables, row),
        colour: colourOf(tables, model.get("palette"), row),
      }))
      .filter(({ name, index }) => name && isChoice(tables, tables.activities[index]))
      .slice(0, MOST_SLIDERS);
    if (shapeChanged(wanted)) {
      box.replaceChildren(h("h4", {}, wanted.length ? "Benefits" : ""));
      rows = wanted.map(slider);
    }
    for (const { index, input, value } of rows) {
      const typed = text(tables.activities[index], "benefit") || "0",
        benefit = Number(typed) || 0;
      if (benefit > input.max || input.max === "0") input.max = Math.max(40, Math.ceil(benefit / 10) * 20);
      if (benefit < input.min) input.min = Math.floor(benefit / 10) * 20;
      input.value = benefit;
      input.style.setProperty("--filled", `${(100 * (benefit - input.min)) / (input.max - input.min)}%`);
      value.textContent = typed;
    }
  });
}

export default { render };
