// A slider for each benefit that can change the plan. It edits the Store that it shares with the editor.
const MOST_SLIDERS = 16;

// Whether an activity may be skipped, or has an alternative in its group. Any other benefit only shifts the cost.
function isChoice(tables, row) {
  const isAlternative = (other) =>
    other !== row && sameHousehold(other, row) && text(other, "group") === text(row, "group");
  return isNo(row, "required") || Boolean(text(row, "group") && tables.activities.some(isAlternative));
}

function breakPointWords({ at, is_done }) {
  if (at === null) return is_done ? "done whatever it is worth" : "fits in no day";
  return `${is_done ? "dropped below" : "done above"} ${Number(at.toFixed(3))}`;
}

function render({ model, el }) {
  const store = Store.of(model.get("key"));
  const box = h("div", { class: "hv sliders" });
  const shapeChanged = changeDetector();
  const hint = h("small");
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
    const value = h("b"),
      words = h("small"),
      mark = h("i");
    Object.assign(input, { min: 0, max: 0, step: 1 });
    box.append(h("label", {}, h("span", { title }, title), value, h("div", {}, input, mark), words));
    return { index, input, value, words, mark };
  }

  function show({ index, input, value, words, mark }) {
    const row = store.tables.activities[index],
      typed = text(row, "benefit") || "0",
      benefit = Number(typed) || 0;
    const point = model.get("break_points").find((each) => each.name === text(row, "name") && sameHousehold(each, row));
    const at = point?.at ?? null;
    for (const shown of [benefit, at ?? 0]) {
      if (shown > input.max || input.max === "0") input.max = Math.max(40, Math.ceil(shown / 10) * 20);
      if (shown < input.min) input.min = Math.floor(shown / 10) * 20;
    }
    const share = (number) => (number - input.min) / (input.max - input.min);
    input.value = benefit;
    input.style.setProperty("--filled", `${100 * share(benefit)}%`);
    value.textContent = typed;
    mark.hidden = at === null;
    mark.style.setProperty("--share", share(at));
    input.parentNode.hidden = Boolean(point) && at === null; // no benefit changes the plan
    words.textContent = point ? breakPointWords(point) : "";
  }

  function update() {
    const { tables } = store;
    if (!tables) return;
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
      box.replaceChildren(h("h4", {}, wanted.length > 0 && ["Benefits", hint]));
      rows = wanted.map(slider);
    }
    rows.forEach(show);
    hint.textContent = model.get("hint");
  }

  const stop = store.subscribe(update);
  const events = ["change:break_points", "change:hint"];
  for (const event of events) model.on(event, update);
  return () => {
    stop();
    for (const event of events) model.off(event, update);
  };
}

export default { render };
