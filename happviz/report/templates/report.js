// Draws the report's figures. A browser keeps few WebGL contexts, so a 3D figure lives only while it is near the
// window, and a still picture of it is kept for printing.
const config = { displaylogo: false, responsive: true, typesetMath: false, modeBarButtons: [["toImage"]] };
const specOf = (box) => JSON.parse(box.querySelector("script").textContent);

function draw(div, spec) {
  div.style.height = `${spec.layout.height}px`;  // a responsive plot takes its height from here
  return Plotly.react(div, { ...spec, config });
}

const nearby = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    const div = target.querySelector("div");
    if (isIntersecting) draw(div, specOf(target));
    else Plotly.purge(div);
  }
}, { rootMargin: "300px" });

// A figure that was drawn while folded away takes its width when it is opened.
for (const fold of document.querySelectorAll("details")) {
  fold.addEventListener("toggle", () => {
    if (fold.open) for (const div of fold.querySelectorAll(".js-plotly-plot")) Plotly.Plots.resize(div).catch(() => {});
  });
}

(async () => {
  for (const box of document.querySelectorAll(".plot:not(.solid)")) {
    await draw(box.querySelector("div"), specOf(box));
    await new Promise((resume) => setTimeout(resume));
    await window.reportIsRead;  // a live report's solver comes before figures that nobody has scrolled to
  }
  for (const box of document.querySelectorAll(".plot.solid")) nearby.observe(box);
  document.body.dataset.ready = "true";
  await new Promise((resume) => setTimeout(resume, 1500));  // the reader comes before the printer
  for (const box of document.querySelectorAll(".plot.solid")) {
    const { data, layout } = specOf(box);
    const still = { data, layout: { ...layout, sliders: [], updatemenus: [] } };
    const picture = await Plotly.toImage(still, { width: 1000, height: layout.height }).catch(() => null);
    if (picture) box.querySelector("img").src = picture;
  }
})();

document.getElementById("save")?.addEventListener("click", ({ target }) => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.parse(document.getElementById("happviz-scenario").textContent)]));
  link.download = target.dataset.name;
  link.click();
});
