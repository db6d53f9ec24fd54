// What a sentence is understood as, in labelled fields that can be edited, and that are enough without a sentence.
const READING_PAUSE = 80;

// The form follows one sentence at a time: `follow(input, index)`, where `index` is its activity's, or null for a new
// one. Typing in the sentence fills the fields, and typing in the fields writes the sentence.
function activityForm(store, model, newSentence) {
  const field = (props) => h("input", { type: "text", autocomplete: "off", ...props });
  const fields = {
    what: field(),
    where: field(),
    must_or_may: h("select", {}, h("option", {}, "must"), h("option", {}, "may")),
    when: field({ placeholder: "any time" }),
    how_long: field(),
    worth: field({ title: "Its benefit: the travel that you would give for it" }),
  };
  const whoPicker = h("select"),
    button = h("button", {}, "Add"),
    notes = h("div", { class: "notes", role: "status" });
  const labelled = (words, input) => {
    input.setAttribute("aria-label", words);
    return h("label", { class: words.toLowerCase().replaceAll(" ", "-") }, h("span", {}, words), input);
  };
  const form = h(
    "form",
    {
      class: "understood",
      "aria-label": "What was understood",
      onsubmit: (event) => event.preventDefault() ?? submit(),
    },
    labelled("What", fields.what),
    labelled("Where", fields.where),
    labelled("Who", whoPicker),
    labelled("Must or may", fields.must_or_may),
    labelled("When", fields.when),
    labelled("How long", fields.how_long),
    labelled("Worth", fields.worth),
    button,
  );
  let sentence = newSentence,
    index = null,
    fromFields = false, // whether the fields were typed in last, and not the sentence
    reading = null,
    pickedWho = null, // by hand, for this activity
    lastWho = null, // of the last new activity, as the next is likely theirs too
    asked = 0,
    submitting = false,
    timer;

  const typedFields = () => Object.fromEntries(Object.entries(fields).map(([key, input]) => [key, input.value]));
  const isEmpty = () => (fromFields ? !(fields.what.value + fields.where.value).trim() : !sentence.value.trim());

  // The `who` cell: picked by hand, named in the sentence, the activity's own, or the last one used.
  function who(at = index, found = reading, picked = pickedWho) {
    const { tables } = store,
      row = tables.activities[at];
    const names = tables.people
      .filter((each) => sameHousehold(each, row ?? tables.people[0]))
      .map((each) => text(each, "name"));
    const said = found?.who || (found?.is_escort ? "child" : "");
    const named = said && quoted(names.find((name) => name.toLowerCase() === said.toLowerCase()) ?? said);
    const usual = row ? text(row, "who") : names.map(quoted).includes(lastWho) ? lastWho : quoted(names[0] ?? "");
    return { names: names.filter(Boolean), cell: picked ?? (named || usual) };
  }

  function showWho() {
    const { names, cell } = who(),
      isNew = (option) => items(option).some((name) => !names.includes(name));
    const options = [...new Set([...names.map(quoted), cell, ""])];
    const words = (option) => (isNew(option) ? `${option} (new)` : option || "anyone");
    if (whoPicker.dataset.options !== options.map(words).join()) {
      whoPicker.dataset.options = options.map(words).join();
      whoPicker.replaceChildren(...options.map((option) => h("option", { value: option }, words(option))));
    }
    whoPicker.value = cell;
  }

  // Each word that was not understood, or else what is still needed, or else each guess with its other reading.
  function noteParts() {
    if (!reading) return [];
    const { question, unknown = [], assumed = [], other, is_escort } = reading;
    const offer = (words, onclick) => h("button", { type: "button", onclick }, words);
    const choose = (chosen, words) => offer(words, () => show({ ...chosen, question: "", assumed: [] }, true));
    const useFields = (changed) => () => {
      for (const [key, value] of Object.entries(changed)) fields[key].value = value;
      typedIn(true);
      button.focus();
    };
    if (unknown.length && !fromFields)
      return [
        "Not understood:",
        unknown.map((words) => h("mark", {}, words)),
        "Put a name in quotes, or",
        offer("Go on without it", useFields({})),
      ];
    if (question) return [question, other ? [reading, other].map((each) => choose(each, each.form.when)) : []];
    return [
      is_escort && `This is an activity of ${who().cell}. `,
      assumed.join(" "),
      other && assumed.length > 0 && choose(other, `No, ${other.form.when}`),
      !fields.where.value.trim() && [
        " It gets a place of its own.",
        offer("No, at home", useFields({ where: homesOf(store.tables)[0] })),
      ],
    ];
  }

  function showNotes(refused) {
    notes.className = `notes${refused ? " refused" : ""}`;
    notes.replaceChildren(h("span", {}, noteParts()));
    sentence.setAttribute("aria-invalid", refused);
  }

  // Shows a reading, or with null none. One that was `chosen` among two fills both the fields and the sentence.
  function show(found, chosen = false) {
    reading = found;
    if (chosen || !fromFields)
      for (const [key, input] of Object.entries(fields))
        input.value = reading?.form[key] ?? (key === "must_or_may" ? "must" : "");
    if (reading && !reading.question && (chosen || fromFields)) sentence.value = reading.sentence;
    if (chosen) {
      pickedWho = who().cell;
      fromFields = true;
      button.focus();
    }
    fields.where.placeholder = fields.what.value;
    fields.how_long.placeholder = reading?.length ?? "";
    fields.worth.disabled = fields.must_or_may.value === "must";
    fields.worth.placeholder = fields.worth.disabled ? "" : hasClock(store.tables) ? "30 min" : "30";
    showWho();
    showNotes(false);
  }

  // Asks Python to read what was typed. Resolves to the reading, which is shown unless more was typed meanwhile.
  async function read() {
    clearTimeout(timer);
    const number = ++asked,
      typed = fromFields ? { form: typedFields() } : { sentence: sentence.value };
    const reply = isEmpty() ? null : await ask(model, { ...typed, settings: store.tables.settings[0] });
    const found = reply?.error ? { question: reply.error, form: typedFields() } : reply;
    if (found && fromFields) Object.assign(found, { who: reading?.who, is_escort: reading?.is_escort });
    if (number === asked) show(found);
    return found;
  }

  function typedIn(inFields) {
    fromFields = inFields;
    asked++;
    clearTimeout(timer);
    timer = setTimeout(read, READING_PAUSE);
  }

  // Adds or changes the activity. Nothing changes unless it is understood. Resolves to whether it was.
  async function submit() {
    if (submitting || isEmpty()) return false;
    const [input, at, wasFromFields, typed] = [sentence, index, fromFields, sentence.value];
    const picked = pickedWho;
    submitting = true;
    const found = await read().finally(() => (submitting = false));
    if (found.question) {
      input.setAttribute("aria-invalid", true);
      if (input === sentence) showNotes(true);
      return false;
    }
    const { cell } = who(at, found, picked); // the form may have gone on to another sentence meanwhile
    const warning = applyReading(store, found, at, cell);
    if (warning) store.warn(warning);
    if (at === null) {
      if (!found.is_escort) lastWho = cell;
      if (wasFromFields || input.value === typed) input.value = "";
      if (wasFromFields) input.focus();
      if (input === sentence) follow(input, null, true);
    }
    return true;
  }

  function follow(input, at, afresh = false) {
    if (input === sentence && at === index && !afresh) return;
    sentence.classList.remove("followed");
    [sentence, index, fromFields, pickedWho] = [input, at, false, null];
    sentence.classList.toggle("followed", at !== null);
    button.textContent = at === null ? "Add" : "Save";
    read();
  }

  function update() {
    if (!sentence.isConnected) follow(newSentence, null);
    if (reading || !isEmpty() || fromFields) showWho();
    else show(null);
  }

  for (const input of Object.values(fields)) input.addEventListener("input", () => typedIn(true));
  whoPicker.addEventListener("change", () => (pickedWho = whoPicker.value));
  return { box: h("div", {}, form, notes), update, follow, submit, sentenceTyped: () => typedIn(false) };
}
