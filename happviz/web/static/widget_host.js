// Shows anywidgets whose Python runs in a worker. widgets/page_host.py is the other half, and describes the messages.

// What a widget's script knows as `model`.
class WidgetModel {
  #listeners = new Map();
  #unsaved = {};

  constructor(state, post) {
    this.state = state;
    this.post = post;
  }
  get(key) {
    return this.state[key];
  }
  set(key, value) {
    this.#unsaved[key] = value;
    this.update({ [key]: value });
  }
  save_changes() {
    if (Object.keys(this.#unsaved).length) this.post({ state: this.#unsaved });
    this.#unsaved = {};
  }
  send(content, _callbacks, buffers = []) {
    this.post({ content, buffers });
  }
  on(event, listener) {
    this.#listeners.set(event, [...(this.#listeners.get(event) ?? []), listener]);
  }
  off(event, listener) {
    this.#listeners.set(event, this.#listeners.get(event)?.filter((each) => each !== listener) ?? []);
  }
  emit(event, ...values) {
    for (const listener of this.#listeners.get(event) ?? []) listener(...values);
  }
  update(state) {
    Object.assign(this.state, state);
    for (const key of Object.keys(state)) this.emit(`change:${key}`);
  }
}

class WidgetHost {
  #models = {};
  #waiting = []; // messages for Python, while it is busy with the last ones
  #busy = true;

  // `post` takes JSON to Python, and for each message in it a list of files as bytes.
  constructor(post) {
    this.post = post;
  }

  // Changes in a row to one widget go as one, so that Python never falls behind a slider.
  #queue(message) {
    const last = this.#waiting.at(-1);
    if (message.state && last?.state && last.slot === message.slot) Object.assign(last.state, message.state);
    else this.#waiting.push(message);
    if (!this.#busy) this.pythonIsFree();
  }

  // To be called when Python has dealt with what was last posted.
  pythonIsFree() {
    this.#busy = this.#waiting.length > 0;
    if (!this.#busy) return;
    const messages = this.#waiting.splice(0);
    const bytes = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    this.post(
      JSON.stringify(messages.map(({ buffers, ...message }) => message)),
      messages.map(({ buffers = [] }) => buffers.map(bytes)),
    );
  }

  // Draws each widget in the element of `parent` that has its name as `data-slot`. A shadow root keeps styles apart.
  async show(parent, { widgets, scripts, styles }) {
    for (const [slot, { state }] of Object.entries(widgets))
      this.#models[slot] = new WidgetModel(state, (message) => this.#queue({ slot, ...message }));
    const modules = await Promise.all(
      scripts.map((source) => import(`data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`)),
    );
    for (const place of parent.querySelectorAll("[data-slot]")) {
      const { script, style } = widgets[place.dataset.slot];
      const el = document.createElement("div");
      const sheet = Object.assign(document.createElement("style"), { textContent: styles[style] });
      place.attachShadow({ mode: "open" }).append(sheet, el);
      modules[script].default.render({ model: this.#models[place.dataset.slot], el });
    }
    this.pythonIsFree();
  }

  receive({ slot, state, content }, buffers) {
    if (state) this.#models[slot].update(state);
    else this.#models[slot].emit("msg:custom", content, buffers.map((bytes) => new DataView(bytes.buffer)));
  }
}
