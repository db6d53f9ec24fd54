// The day in words: a sentence for each activity, which Python reads and writes, and the times between its places.
const MOST_SENTENCES = 30;
const EXAMPLES = ["lecture on campus 9 to 11", "maybe swim at the pool for an hour after 4"];

function sentencesView(store, model) {
  const list = h("div"),
    shapeChanged = changeDetector();
  const newSentence = h("input", {
    type: "text",
    "aria-label": "New activity",
    placeholder: "What do you do, where and when?",
    autocomplete: "off",
    onfocus: () => form.follow(newSentence, null),
    oninput: () => form.sentenceTyped(),
    onkeydown: (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      if (newSentence.value.trim()) form.submit();
      else travelTimes.focusNext();
    },
  });
  const form = activityForm(store, model, newSentence);
  const travelTimes = travelTimesView(store, model);
  const examples = h(
    "p",
    { class: "hint" },
    "Type one activity, such as ",
    EXAMPLES.flatMap((each, index) => [index ? " or " : "", h("i", {}, each)]),
    ", and press Enter. Or fill in the fields.",
  );
  const box = h(
    "div",
    { class: "day" },
    list,
    examples,
    h("div", { class: "said new" }, newSentence),
    form.box,
    travelTimes.box,
  );
  let inputs = [],
    day = 0;

  function sentenceRow(row, index, names) {
    const [name, who] = [text(row, "name"), text(row, "who")],
      options = [...new Set([...names.map(quoted), who, ""])].map((each) => [each, each || "anyone"]);
    const input = h("textarea", {
      // so that it wraps on a phone
      rows: 1,
      spellcheck: "false",
      "aria-label": `sentence ${index + 1}`,
      "data-key": `sentence ${index}`,
      onfocus: () => form.follow(input, index),
      oninput: () => form.sentenceTyped(),
      onchange: () => form.submit(),
      onkeydown: (event) => {
        if (event.key === "Enter") {
          event.preventDefault();
          input.blur();
          input.focus();
        }
      },
    });
    inputs.push({ index, name, input });
    const setWho = (value) =>
      store.edit((tables) => {
        tables.activities[index].who = value;
      });
    const remove = () => store.edit((tables) => dropActivities(tables, (_, i) => i === index));
    return h(
      "div",
      { class: "said" },
      (names.length !== 1 || options.length > 2) && dropdown(`who does ${name}`, options, who, setWho),
      input,
      h("button", { class: "remove", "aria-label": `delete ${name}`, onclick: remove }, "×"),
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
    if (shapeChanged([rows.map((row) => [row.name, row.who, namesFor(row)]), tables.activities.length])) {
      inputs = [];
      redraw(list, [
        ...rows.map((row, index) => text(row, "name") && sentenceRow(row, index, namesFor(row))),
        tables.activities.length > rows.length &&
          h("p", { class: "hint" }, `The other ${tables.activities.length - rows.length} are under Activities.`),
      ]);
    }
    for (const { index, name, input } of inputs) {
      const beginnings = [name, `"${name.replaceAll('"', '""')}"`]; // a name that would be misread is in quotes
      const before = input.dataset.known;
      if (beginnings.some((each) => sentences[index]?.startsWith(each))) showValue(input, sentences[index]);
      if (input.dataset.known !== before && input.classList.contains("followed")) form.follow(input, index, true);
      input.classList.toggle(
        "wrong",
        model.get("problems").some((p) => p.table === "activities" && p.row === index),
      );
    }
    examples.hidden = tables.activities.length > 1;
    if (day !== store.replacements && !tables.activities.length) newSentence.focus(); // a blank page was opened
    day = store.replacements;
    form.update();
    travelTimes.update();
  }

  return { box, update };
}
