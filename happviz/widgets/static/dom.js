// Small helpers for the page, which every widget's script uses.

// Builds an element from a tag such as "div" or "svg:path", attributes and listeners (onclick), and children.
// Children that are strings become text, never markup.
function h(tag, props = {}, ...children) {
  const svg = tag.startsWith("svg:");
  const node = svg ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4)) : document.createElement(tag);
  for (const [key, value] of Object.entries(props)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(key, value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

// Follows a press until it is released. `move` gets each event once the pointer has really moved.
function drag(press, move, release) {
  const stop = new AbortController();
  let moved = false;
  press.preventDefault();
  press.stopPropagation();
  addEventListener(
    "pointermove",
    (event) => {
      moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 3;
      if (moved) move(event);
    },
    { signal: stop.signal },
  );
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(
      type,
      (event) => {
        stop.abort();
        release(event, moved);
      },
      { signal: stop.signal },
    );
  }
}

// An event's position in an SVG's own units.
const pointIn = (svg, event) =>
  new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

const isDark = () => document.body.classList.contains("dark");

// Asks Python something, and resolves to its reply, with any `buffers`. Files go along as `sent` buffers.
function ask(model, question, sent = undefined) {
  const id = Math.random().toString(36).slice(2);
  return new Promise((resolve) => {
    const heard = (reply, buffers) => {
      if (reply.id !== id) return;
      model.off("msg:custom", heard);
      resolve({ ...reply, buffers });
    };
    model.on("msg:custom", heard);
    model.send({ ...question, id }, undefined, sent);
  });
}

// Redraws the children of `parent`, and gives the focus back to the one with the same `data-key`.
function redraw(parent, children) {
  const focused = parent.getRootNode().activeElement,
    key = parent.contains(focused) && focused.dataset.key;
  parent.replaceChildren(...children.filter(Boolean));
  if (key)
    [...parent.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key)?.focus({ preventScroll: true });
}

// Calls back with an element's width in pixels, whenever that changes.
function onWidth(element, resized) {
  let width = 0;
  new ResizeObserver(() => {
    if (!element.clientWidth || element.clientWidth === width) return;
    width = element.clientWidth;
    requestAnimationFrame(() => resized(width));
  }).observe(element);
}

// A drop-down over [value, words] pairs, set to `value`. It calls `chosen` with each new value.
function dropdown(label, options, value, chosen) {
  return h(
    "select",
    { "aria-label": label, "data-key": label, onchange: ({ target }) => chosen(target.value) },
    options.map(([each, words]) => h("option", { value: each, selected: each === value && "" }, words)),
  );
}

// For the `onkeydown` of a row of tabs: the arrow keys open the next one that is shown.
function arrowsOpenTabs(event) {
  const shown = [...event.currentTarget.children].filter((tab) => tab.style.display !== "none"),
    by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const next = by && shown.at((shown.indexOf(event.target) + by) % shown.length);
  next?.focus();
  next?.click();
}

// Makes a function that says whether its argument differs from the last call's. A view uses it to rebuild its inputs
// only when it must, since that loses what is being typed.
function changeDetector() {
  let last;
  return (value) => {
    const now = JSON.stringify(value);
    const changed = now !== last;
    last = now;
    return changed;
  };
}

// Shows a value in an input only when it changes, so that what is being typed stays.
function showValue(input, value) {
  if (input.dataset.known !== value) input.value = input.dataset.known = value;
}
