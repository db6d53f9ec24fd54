// A plotly figure that is updated in place, only while it is near the window, and keeps its 3D camera.

// Resolves when plotly.js is loaded: the page's own copy if it has one, or else the one that Python sends.
function loadPlotly(model) {
  const served = document.getElementById("happviz-plotly");
  if (window.Plotly) return null;
  return served ? new Promise((loaded) => served.addEventListener("load", loaded)) : wholePlotly(model);
}

// The copy that the app serves has only the kinds of trace that happviz draws.
function wholePlotly(model) {
  window.happvizPlotly ??= new Promise((loaded) => {
    model.on("msg:custom", ({ library }) => {
      if (!library) return;
      const src = URL.createObjectURL(new Blob([library], { type: "text/javascript" }));
      document.head.append(h("script", { src, onload: loaded }));
    });
    model.send({ want: "plotly" });
  });
  return window.happvizPlotly;
}

// Pausing the clock makes plotly reject a promise that nobody holds, with no reason.
addEventListener("unhandledrejection", (event) => event.reason === undefined && event.preventDefault());

// Plotly styles itself through the document's head, which does not reach into a widget's shadow root.
function plotlyStyles() {
  const sheets = [...document.querySelectorAll("style[id^='plotly.js-style']")].map((style) => style.sheet);
  return h("style", {}, sheets.flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText)).join("\n"));
}

// The palette's blue is too dim on a dark page.
const brightened = (json) => json.replaceAll("#0072B2", "#2F96DC").replaceAll("rgba(0,114,178,", "rgba(47,150,220,");

async function render({ model, el }) {
  const div = h("div", { class: "happviz-plot", role: "figure", "aria-label": "A figure" });
  const config = { displaylogo: false, typesetMath: false, modeBarButtons: [["toImage"]], scrollZoom: false };
  let stale = true,
    near = false,
    drawing = false,
    camera = null;
  el.style.display = "block";
  div.style.overflow = "hidden"; // or a figure that was wide would keep its column from shrinking
  div.style.contain = "inline-size";
  el.append(div);
  div.style.height = `${JSON.parse(model.get("figure") || "{}").layout?.height ?? 380}px`;
  await loadPlotly(model);
  el.append(plotlyStyles());

  function listenForClicks() {
    // A click anywhere on a flat plot goes to Python in the plot's own units. Plotly covers the page during a press.
    div.addEventListener("pointerdown", (press) => {
      if (!model.get("clickable") || press.button || !press.target.classList.contains("nsewdrag")) return;
      const area = press.target.getBoundingClientRect(),
        { xaxis, yaxis } = div._fullLayout;
      const click = [xaxis.p2d(press.clientX - area.left), yaxis.p2d(press.clientY - area.top)];
      addEventListener(
        "pointerup",
        (up) => {
          if (Math.hypot(up.clientX - press.clientX, up.clientY - press.clientY) < 5) model.send({ click });
        },
        { once: true },
      );
    });
  }

  async function draw() {
    if (!stale || !near || drawing || !model.get("figure") || !div.clientWidth) return;
    stale = false;
    drawing = true;
    window.happvizDrawing = (window.happvizDrawing ?? 0) + 1;
    try {
      const figure = fitted(
        JSON.parse(isDark() ? brightened(model.get("figure")) : model.get("figure")),
        div.clientWidth,
      );
      const { layout } = figure;
      if (Plotly.kinds && figure.data.some(({ type = "scatter" }) => !Plotly.kinds.includes(type)))
        await wholePlotly(model);
      if (isDark()) layout.font.color = "#dfe5eb";
      // The live camera: plotly's relayout event reports it before a turn has glided to its end.
      camera = div._fullLayout?.scene?._scene?.getCamera() ?? camera;
      if (layout.scene && camera) layout.scene.camera = camera;
      const isBlank = !figure.data.length && !layout.annotations?.length;
      div.style.height = `${isBlank ? 0 : layout.height}px`;
      div.setAttribute("aria-label", layout.meta?.alt || layout.title.text.replace(/<[^>]*>/g, "") || "No figure yet");
      await Plotly.react(div, {
        ...figure,
        config: { ...config, scrollZoom: layout.dragmode === "pan" && model.get("clickable") },
      });
      div.dataset.drawn = Number(div.dataset.drawn ?? 0) + 1;
    } finally {
      drawing = false;
      window.happvizDrawing--;
    }
    draw();
  }

  listenForClicks();
  const drawAgain = () => {
    stale = true;
    draw();
  };
  model.on("change:figure", drawAgain);
  const watchers = [
    new IntersectionObserver((entries) => {
      near = entries.at(-1).isIntersecting;
      draw();
    }),
    new ResizeObserver(() => div.layout && div.layout.width !== div.clientWidth && drawAgain()),
  ];
  for (const watcher of watchers) watcher.observe(div);
  return () => {
    for (const watcher of watchers) watcher.disconnect();
    model.off("change:figure", drawAgain);
    Plotly.purge(div);
  };
}

export default { render };
