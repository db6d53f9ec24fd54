// The result in words. While a long job runs it asks Python for progress, and offers to stop it.
const POLL_MS = 250;

// A sign stays with its number. A line may break after a hyphen, but not after a minus.
const withSignsAttached = (line) =>
  line.replace(/ ([-+]) (?=\d)/g, (_, sign) => ` ${sign === "-" ? "\u2212" : sign}\u00a0`);

// Returns the box, and a function that ends its listening.
function verdictView(model) {
  const words = h("div"),
    foldedWords = h("div"),
    summary = h("summary"),
    footnoteLine = h("small");
  const fold = h("details", {}, summary, foldedWords);
  const stop = h("button", { onclick: () => model.send({ want: "stop" }) }, "Stop");
  const box = h("div", { role: "status" }, words, h("div", { class: "foot" }, fold, footnoteLine), stop);
  let timer;
  if (model.get("page_css") && !document.getElementById("happviz-page"))
    document.head.append(h("style", { id: "happviz-page" }, model.get("page_css")));

  function update() {
    const { tone = "", title = "", lines = [], more = [], buttons = [], ...rest } = model.get("words");
    const paragraph = (line) => h("p", {}, withSignsAttached(line));
    const shownButtons = buttons.map((label, index) =>
      h("button", { onclick: () => model.send({ want: "button", index }) }, label),
    );
    const foldedButtons = more.length ? shownButtons.splice(1) : [];
    box.className = `hv verdict ${tone}`;
    box.hidden = !title;
    words.replaceChildren(
      h("strong", {}, title),
      ...lines.map(paragraph),
      rest.clash?.rows ? clashPicture(rest.clash) : "",
      ...shownButtons,
    );
    foldedWords.replaceChildren(...more.map(paragraph), ...foldedButtons);
    fold.hidden = !more.length;
    summary.textContent = tone === "bad" ? "More" : `${more.length} note${more.length > 1 ? "s" : ""}`;
    footnoteLine.textContent = rest.footnote ?? "";
    stop.style.display = rest.busy ? "" : "none";
    clearInterval(timer);
    if (rest.busy) timer = setInterval(() => model.send({ want: "progress" }), POLL_MS);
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
  function close() {
    clearInterval(timer);
    model.off("change:words", update);
    model.off("msg:custom", onMessage);
  }
  return { box, close };
}
