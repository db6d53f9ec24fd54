// A teacher's question with a student's answer, and the day in a link.
const [LINK_MARK, ASSIGNMENT] = ["#day=", ["question", "author", "answer"]];

function assignmentView(store) {
  const fields = [["question", "Question", "textarea"], ["answer", "Your answer", "textarea"], ["author", "Your name", "input"], ["name", "Title of the day", "input"]].map(([key, label, tag]) => {
    let timer;
    const commit = () => { clearTimeout(timer); store.edit(({ settings: [row] }) => { if (input.value) row[key] = input.value; else delete row[key]; }, key); };
    const input = h(tag, {
      type: tag === "input" && "text", rows: tag === "textarea" && 2, maxlength: 30000,
      oninput: () => { clearTimeout(timer); timer = setTimeout(commit, 3 * TYPING_PAUSE); }, onchange: () => { commit(); store.endGesture(); },
    });
    return { key, input, row: h("label", {}, h("span", {}, label), input) };
  });
  const box = h("details", { class: "assignment" }, h("summary", {}, "Set a question, or sign and answer one"), h("div", {}, fields.map(({ row }) => row)));
  let asked = false;

  function update(wanted) {
    const [settings] = store.tables.settings;
    if (asked !== (asked = Boolean(text(settings, "question"))) && asked) box.open = true;
    box.hidden = !wanted && !box.open && !ASSIGNMENT.some((key) => text(settings, key));
    for (const { key, input } of fields) showValue(input, settings[key] ?? "");
  }

  return { box, update };
}

// Opens the day in the address. If the visitor has a day of their own here, they are asked first.
function linkView(store, model) {
  const box = h("div", { class: "slips invitation", role: "alert" });
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  function close() {
    box.replaceChildren();
    history.replaceState(history.state, "", location.pathname + location.search);  // or a reload would offer it again
  }

  async function update() {
    if (!location.hash.startsWith(LINK_MARK)) return;
    const { shared, error } = await ask(model, { link: location.hash });
    const open = () => { close(); store.replace(shared); };
    if (shared && (same(store.tables, model.get("original")) || same(store.tables, shared))) return open();
    const name = (tables) => text(tables.settings[0], "name") || "Untitled";
    box.replaceChildren(error
      ? h("p", {}, h("span", {}, `${error} Your tables are as they were.`), h("button", { onclick: close }, "Close"))
      : h("p", {}, h("span", {}, `This link holds "${name(shared)}". Open it in place of your own "${name(store.tables)}"? Undo brings yours back.`),
        h("button", { onclick: open }, "Open the link's day"), h("button", { onclick: close }, "Keep mine")));
    box.querySelector("button").focus();
    box.scrollIntoView({ block: "center" });
  }

  return { box, update };
}
