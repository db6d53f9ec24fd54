// What survives a reload: the tables, their history, and the day kept for comparison.

// The storage that outlives the tab, or if not `persistent` only a reload. It is null if the browser refuses it.
function browserStorage(persistent) {
  try {
    return persistent ? localStorage : sessionStorage;
  } catch {
    return null;
  }
}

// Why `remember` failed, as the start of a sentence.
function whyNotStored(storage) {
  try {
    storage.setItem("happviz-trial", "");
    storage.removeItem("happviz-trial");
    return "This scenario is too large for the room left in this browser";
  } catch {
    return "This browser will not store your work";
  }
}

// Puts the stored history and kept day into the store, and returns the stored tables, or null.
// A day that an earlier version stored lacks the tables that were added since, and so does its history.
function restore(store, storage, key, original) {
  const empty = () => Object.fromEntries(Object.keys(original).map((table) => [table, []]));
  const whole = (tables) => tables?.settings?.length > 0 && Object.values(tables).every(Array.isArray);
  const migrated = (list) => (list ?? []).filter(whole).map((tables) => ({ ...empty(), ...tables }));
  try {
    const saved = JSON.parse(storage.getItem(key));
    if (!whole(saved.tables)) return null;
    Object.assign(store, {
      past: migrated(saved.past),
      future: migrated(saved.future),
      kept: migrated([saved.kept])[0],
      restored: true,
    });
    return migrated([saved.tables])[0];
  } catch {
    return null;
  }
}

// Writes the store's contents under `key`, and returns whether that worked. When space is short, the history goes first.
function remember(store, storage, key) {
  for (const [depth, kept] of [
    [20, store.kept],
    [0, store.kept],
    [0, undefined],
  ]) {
    try {
      const last = (list) => (depth ? list.slice(-depth) : []);
      storage.setItem(
        key,
        JSON.stringify({ tables: store.tables, past: last(store.past), future: last(store.future), kept }),
      );
      return true;
    } catch {
      /* try with less */
    }
  }
  return false;
}
