// Starts a live report's solver behind the report, and then shows the working area. It needs widget_host.js.
const byId = (id) => document.getElementById(id);
const [bar, status, progress, area] = ["bar", "status", "progress", "area"].map((id) => byId(`live-${id}`));
const report = document.querySelector("main");
const STAGES = { python: [0.2, "Starting Python…"], solver: [0.6, "Starting the solver…"] };
const READY = "Change anything, and the day re-plans.";
const SILENT_MS = 45_000; // longer than any step that Python cannot pause
const READING_PIXELS = 200; // whoever has scrolled further is not interrupted

function view(working) {
  area.hidden = !working;
  report.hidden = working;
  document.body.classList.toggle("live-working", working);
  byId("live-work").setAttribute("aria-pressed", working);
  byId("live-read").setAttribute("aria-pressed", !working);
  if (!working) drawReport();
  scrollTo(0, 0);
  dispatchEvent(new Event("resize")); // for figures that were drawn while hidden
}

function fail(reason) {
  const started = document.body.dataset.live === "ready";
  progress.hidden = true;
  status.textContent = started
    ? `The solver has stopped. Reload the page to go on from your last edit. (${reason})`
    : `The solver cannot start here, so this report can be read but not changed. ${reason}`;
  bar.classList.add("failed");
  drawReport();
  document.body.dataset.live = "failed";
}

async function showArea(host, opening) {
  area.innerHTML = opening.html;
  document.head.append(Object.assign(document.createElement("style"), { textContent: opening.css }));
  if (scrollY < READING_PIXELS) view(true);
  await host.show(area, opening);
  progress.hidden = true;
  status.textContent = READY;
  byId("live-views").hidden = false;
  document.body.dataset.live = "ready";
}

function start() {
  if (!window.WebAssembly) return fail("This browser has WebAssembly turned off.");
  if (!window.DecompressionStream) return fail("This browser is too old.");
  const worker = new Worker(`data:text/javascript;charset=utf-8,${encodeURIComponent(WORKER)}`, { type: "module" });
  let silence;
  const host = new WidgetHost((json, buffers) => {
    worker.postMessage({ json, buffers });
    silence = setTimeout(() => {
      status.textContent = "The solver has not answered for a while. Reload the page to go on from your last edit.";
    }, SILENT_MS);
  });
  worker.onerror = (event) => fail(event.message || "This browser refused to start a worker.");
  worker.onmessage = ({ data }) => {
    if (data.stage) [progress.value, status.textContent] = STAGES[data.stage];
    else if (data.failed) fail(data.failed.trim().split("\n").at(-1));
    else if (data.received) {
      clearTimeout(silence);
      if (status.textContent !== READY) status.textContent = READY;
      host.pythonIsFree();
    } else {
      const message = JSON.parse(data.json);
      if (message.widgets) showArea(host, message).catch((error) => fail(error.message));
      else host.receive(message, data.buffers);
    }
  };
  const holders = [...document.querySelectorAll("script[data-archive]")];
  worker.postMessage({
    archives: Object.fromEntries(holders.map((holder) => [holder.dataset.archive, holder.textContent])),
    letters: LETTERS,
    plotly: [...document.scripts].find((script) => script.text.slice(0, 200).includes("plotly.js v")).text,
    scenario: SCENARIO,
    name: area.dataset.name,
  });
  for (const holder of holders) holder.remove();
}

byId("live-work").onclick = () => view(true);
byId("live-read").onclick = () => view(false);
try {
  start();
} catch (error) {
  fail(error.message);
}
