// Buttons that ask Python for a file or a link.
const RETRY_MS = 300;

// The tables on this page. An edit made just before a click may reach Python after it.
const tablesShown = () =>
  Object.fromEntries(Object.entries(window.happvizStores ?? {}).map(([key, store]) => [key, store.tables]));

function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The link has no query, which is where an access token or a file's name would be.
async function copyLink(note, { link, here }) {
  const address = new URL(here ? location.pathname : "../studio/", location.href).href + link;
  const field = h("input", {
    type: "text",
    readonly: "",
    value: address,
    "aria-label": "The link",
    onfocus: () => field.select(),
  });
  const words = h("p"),
    local = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  note.replaceChildren(field, words);
  field.focus();
  // A class is served over plain HTTP, where there is no navigator.clipboard.
  const copied =
    (await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    )) || document.execCommand("copy");
  words.textContent =
    `${copied ? "Copied." : "Copy this link."} It holds the day and its question, but no name or answer.` +
    (location.protocol === "file:" ? " This address opens only this file, on this computer." : "") +
    (local
      ? " This address opens only where happviz runs on the same computer. For a class, serve it with happviz app --host."
      : "");
}

function render({ model, el }) {
  const note = h("div", { class: "note", role: "status" });
  let pendingLabel = null;

  async function click(want) {
    if (pendingLabel === want) return;
    pendingLabel = want;
    note.replaceChildren(h("p", {}, "Getting it ready…"));
    let reply;
    while ((reply = await ask(model, { want, seen: tablesShown() })).again) {
      note.replaceChildren(h("p", {}, "Waiting for the day to be solved…"));
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
      if (pendingLabel !== want || !el.isConnected) return;
    }
    if (pendingLabel === want) pendingLabel = null;
    note.replaceChildren(reply.error ? h("p", { class: "bad" }, reply.error) : "");
    if (reply.link) await copyLink(note, reply);
    if (reply.name) save(reply.name, reply.buffers[0]);
  }

  // After an edit the note would be about an earlier day.
  const clearNote = () => pendingLabel || note.replaceChildren();
  addEventListener("happviz-edit", clearNote);
  el.append(
    h(
      "div",
      { class: "hv exports" },
      h(
        "div",
        { class: "bar" },
        model.get("labels").map((label) => h("button", { onclick: () => click(label) }, label)),
      ),
      note,
    ),
  );
  return () => removeEventListener("happviz-edit", clearNote);
}

export default { render };
