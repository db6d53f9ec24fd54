// Builds an element. Children that are strings become text, never markup.
function h(tag, props = {}, ...children) {
  const svg = tag.startsWith("svg:");
  const node = svg ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4)) : document.createElement(tag);
  for (const [key, value] of Object.entries(props)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

// Follows a press until it is released. `move` gets each event once the pointer has really moved.
function drag(press, move, release) {
  const stop = new AbortController();
  let moved = false;
  press.preventDefault();
  press.stopPropagation();
  addEventListener("pointermove", (event) => {
    moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 3;
    if (moved) move(event);
  }, { signal: stop.signal });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, (event) => { stop.abort(); release(event, moved); }, { signal: stop.signal });
  }
}

// An event's position in an SVG's own units.
const pointIn = (svg, event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

const isDark = () => document.body.classList.contains("dark");
