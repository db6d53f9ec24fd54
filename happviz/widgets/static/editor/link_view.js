// A day that comes in the page's address, after "#day=". A mail program may have encoded the "=", even twice.
const LINK_MARK = /^#day(=|%(25)*3D)/i;

// Opens the day in the address. If the visitor has a day of their own here, they are asked first.
function linkView(store, model) {
  const box = h("div", { class: "warnings invitation", role: "alert" });
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  function close() {
    box.replaceChildren();
    history.replaceState(history.state, "", location.pathname + location.search); // or a reload would offer it again
  }

  async function update() {
    if (!LINK_MARK.test(location.hash)) return;
    const { shared, error } = await ask(model, { link: location.hash });
    const open = () => {
      close();
      store.replace(shared);
    };
    if (shared && (same(store.tables, model.get("original")) || same(store.tables, shared))) return open();
    const name = (tables) => text(tables.settings[0], "name") || "Untitled";
    box.replaceChildren(
      error
        ? h("p", {}, h("span", {}, `${error} Your tables are as they were.`), h("button", { onclick: close }, "Close"))
        : h(
            "p",
            {},
            h(
              "span",
              {},
              `This link holds "${name(shared)}". Open it in place of your own "${name(store.tables)}"? Undo brings yours back.`,
            ),
            h("button", { onclick: open }, "Open the link's day"),
            h("button", { onclick: close }, "Keep mine"),
          ),
    );
    box.querySelector("button").focus();
    box.scrollIntoView({ block: "center" });
  }

  return { box, update };
}
