// The result in words. While a long job runs it asks Python for progress, and offers to stop it.
const POLL = 250;

// A sign stays with its number. A line may break after a hyphen, but not after a minus.
const signsKept = (line) => line.replace(/ ([-+]) (?=\d)/g, (_, sign) => ` ${sign === "-" ? "\u2212" : sign}\u00a0`);

function render({ model, el }) {
  const box = h("div", { class: "hv verdict", role: "status" }), words = h("div");
  const stop = h("button", { onclick: () => model.send({ want: "stop" }) }, "Stop");
  let timer;
  const actions = h("div", { class: "bar" });
  box.append(words, actions, stop);
  el.append(box);
  if (!document.getElementById("happviz-page")) document.head.append(h("style", { id: "happviz-page" }, model.get("page_css")));

  function update() {
    const { tone = "", title = "", lines = [], small = "", busy = false, buttons = [] } = model.get("words");
    box.className = `hv verdict ${tone}`;
    box.hidden = !title;
    words.replaceChildren(h("strong", {}, title), ...lines.map((line) => h("p", {}, signsKept(line))), h("small", {}, small));
    actions.replaceChildren(...buttons.map((label, index) => h("button", { onclick: () => model.send({ want: "action", index }) }, label)));
    actions.style.display = buttons.length ? "" : "none";
    stop.style.display = busy ? "" : "none";
    clearInterval(timer);
    if (busy) timer = setInterval(() => model.send({ want: "progress" }), POLL);
  }

  // Changing `finished` from the browser is what makes marimo run the cells again.
  function heard({ finished }) {
    if (finished === undefined || finished === model.get("finished")) return;
    model.set("finished", finished);
    model.save_changes();
  }

  model.on("change:words", update);
  model.on("msg:custom", heard);
  update();
  return () => { clearInterval(timer); model.off("change:words", update); model.off("msg:custom", heard); };
}

export default { render };
