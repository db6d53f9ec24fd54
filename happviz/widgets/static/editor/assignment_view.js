// Fields for a teacher's question, and for a student's answer and name. They are kept in the settings table.
const ASSIGNMENT_KEYS = ["question", "author", "answer"];

function assignmentView(store) {
  const fields = [
    ["question", "Question", "textarea"],
    ["answer", "Your answer", "textarea"],
    ["author", "Your name", "input"],
    ["name", "Title of the day", "input"],
  ].map(([key, label, tag]) => {
    let timer;
    const commit = () => {
      clearTimeout(timer);
      store.edit(({ settings: [row] }) => {
        if (input.value) row[key] = input.value;
        else delete row[key];
      }, key);
    };
    const input = h(tag, {
      type: tag === "input" && "text",
      rows: tag === "textarea" && 2,
      maxlength: 30000,
      oninput: () => {
        clearTimeout(timer);
        timer = setTimeout(commit, 3 * TYPING_PAUSE);
      },
      onchange: () => {
        commit();
        store.endGesture();
      },
    });
    return { key, input, row: h("label", {}, h("span", {}, label), input) };
  });
  const handOut = h("input", {
    type: "checkbox",
    onchange: () =>
      store.edit(({ settings: [row] }) => {
        if (handOut.checked) row.hand_out = "yes";
        else delete row.hand_out;
      }),
  });
  const box = h(
    "details",
    { class: "assignment" },
    h("summary", {}, "Set a question, or sign and answer one"),
    h(
      "div",
      {},
      fields.map(({ row }) => row),
      h("label", { class: "tick" }, handOut, "A hand-out: hide the break points, which give answers away"),
    ),
  );
  let hadQuestion = false;

  function update(wanted) {
    const [settings] = store.tables.settings;
    const hasQuestion = Boolean(text(settings, "question"));
    if (hasQuestion && !hadQuestion) box.open = true;
    hadQuestion = hasQuestion;
    box.hidden = !wanted && !box.open && !ASSIGNMENT_KEYS.some((key) => text(settings, key));
    handOut.checked = Boolean(text(settings, "hand_out")) && !isNo(settings, "hand_out");
    for (const { key, input } of fields) showValue(input, settings[key] ?? "");
  }

  return { box, update };
}
