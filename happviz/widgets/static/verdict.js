// The result in words. While a long job runs it asks Python for progress, and offers to stop it.
const POLL_MS = 250;

// A sign stays with its number. A line may break after a hyphen, but not after a minus.
const withSignsAttached = (line) =>
  line.replace(/ ([-+]) (?=\d)/g, (_, sign) => ` ${sign === "-" ? "\u2212" : sign}\u00a0`);

function render({ model, el }) {
  const box = h("div", { class: "hv verdict", role: "status" }),
    words = h("div");
  const stop = h("button", { onclick: () => model.send({ want: "stop" }) }, "Stop");
  let timer;
  const buttonBar = h("div", { class: "bar" });
  box.append(words, buttonBar, stop);
  el.append(box);
  if (!document.getElementById("happviz-page"))
    document.head.append(h("style", { id: "happviz-page" }, model.get("page_css")));

  function update() {
    const { tone = "", title = "", lines = [], footnote = "", busy = false, buttons = [] } = model.get("words");
    box.className = `hv verdict ${tone}`;
    box.hidden = !title;
    words.replaceChildren(
      h("strong", {}, title),
      ...lines.map((line) => h("p", {}, withSignsAttached(line))),
      h("small", {}, footnote),
    );
    buttonBar.replaceChildren(
      ...buttons.map((label, index) => h("button", { onclick: () => model.send({ want: "button", index }) }, label)),
    );
    buttonBar.style.display = buttons.length ? "" : "none";
    stop.style.display = busy ? "" : "none";
    clearInterval(timer);
    if (busy) timer = setInterval(() => model.send({ want: "progress" }), POLL_MS);
  }

  // Changing `finished` from the browser is what makes marimo run the cells again.
  function onMessage({ finished }) {
    if (finished === undefined || finished === model.get("finished")) return;
    model.set("finished", finished);
    model.save_changes();
  }

  model.on("change:words", update);
  model.on("msg:custom", onMessage);
  update();
  return () => {
    clearInterval(timer);
    model.off("change:words", update);
    model.off("msg:custom", onMessage);
  };
}

export default { render };
