// A button for the blank page, a list of the samples, and a button that opens a file.
function render({ model, el }) {
  const [blank] = model.get("names"),
    failure = h("div", { class: "failure", role: "alert" });
  const fail = (why) =>
    (failure.textContent = why ? `That could not be opened. ${why}\nYour tables are as they were.` : "");

  async function openSample(sample) {
    fail((await ask(model, { sample })).error);
  }

  async function openFiles() {
    const files = [...fileInput.files],
      most = model.get("most_bytes");
    if (files.reduce((sum, file) => sum + file.size, 0) > most) fail(`It is larger than ${Math.round(most / 1e6)} MB.`);
    else if (files.length) {
      const contents = await Promise.all(files.map(async (file) => new DataView(await file.arrayBuffer())));
      fail((await ask(model, { files: files.map((file) => file.name) }, contents)).error);
    }
    fileInput.value = ""; // so that the same file can be opened again
  }

  const options = [["", "Start from a sample"], ...model.get("names").map((name) => [name, name])];
  const picker = dropdown("Start from", options, "", (sample) => {
    if (sample) openSample(sample);
    picker.value = "";
  });
  const fileInput = h("input", { type: "file", multiple: "", hidden: "", onchange: openFiles });
  const controls = [
    h("button", { class: "primary", onclick: () => openSample(blank) }, "Start my own day"),
    picker,
    h("button", { onclick: () => fileInput.click() }, "Open a file"),
    fileInput,
  ];
  el.append(h("div", { class: "hv opener" }, h("div", { class: "bar" }, controls), failure));
  const clearFailure = () => fail("");
  addEventListener("happviz-edit", clearFailure);
  return () => removeEventListener("happviz-edit", clearFailure);
}

export default { render };
