// The tables being edited, shared by every widget on the page that has the same key, with undo and redo.
class Store {
  tables = null;
  past = [];
  future = [];
  listeners = new Set();
  restored = false; // whether the tables came from a reload, an undo, a redo or loading, and not from an edit
  warning = null; // about the last edit
  warningCount = 0;
  replacements = 0; // how often another day was loaded

  static of(key) {
    window.happvizStores ??= {};
    return (window.happvizStores[key] ??= new Store());
  }

  // Calls `listener` now and after each change. Returns a function that ends this.
  subscribe(listener) {
    this.listeners.add(listener);
    if (this.tables) listener();
    return () => this.listeners.delete(listener);
  }

  show(tables) {
    this.tables = tables;
    for (const listener of this.listeners) listener();
  }

  // Calls `change` on a copy of the tables, and shows that.
  // Edits in a row with the same `gesture`, such as one drag of a slider, are undone together.
  edit(change, gesture = null, restored = false) {
    const tables = structuredClone(this.tables);
    change(tables);
    if (JSON.stringify(tables) === JSON.stringify(this.tables)) return;
    if (gesture === null || gesture !== this.gesture) this.past = [...this.past.slice(-59), this.tables];
    this.gesture = gesture;
    this.future = [];
    this.restored = restored;
    this.show(tables);
  }

  // Shows a warning (see editor/warnings.js) about the last edit, for as long as it `holds`: by default, until the next one.
  warn(warning) {
    const { tables } = this;
    this.warning = { holds: (now) => now === tables, ...warning, number: ++this.warningCount };
    this.show(tables);
  }

  endGesture() {
    this.gesture = null;
  }
  // Loads another day, as one edit.
  replace(tables) {
    this.warning = null;
    this.replacements++;
    this.edit((old) => Object.assign(old, structuredClone(tables)), null, true);
  }
  undo() {
    this.step(this.past, this.future);
  }
  redo() {
    this.step(this.future, this.past);
  }

  // Takes the latest tables from one history, and adds the present ones to the other.
  step(from, to) {
    if (!from.length) return;
    this.endGesture();
    to.push(this.tables);
    this.restored = true;
    this.show(from.pop());
  }
}
