// The benefit sliders. A plan's cost falls one for one with each benefit that it earns, so the cheapest of the known
// plans is found here for any benefits. benefit_sliders.py writes the data.
const TIE = 1e-6;
const amount = (value) => String(Math.round(value * 1000) / 1000 + 0);
const asMarkup = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

async function unpack(letters) {
  const bytes = Uint8Array.from(atob(letters), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

// The index and cost of the cheapest plan, which is the first of any that tie, and each slider's break point.
function choose({ plans, sliders }, benefits) {
  const doing = sliders.map(() => Infinity), without = sliders.map(() => Infinity);
  let best = 0, cost = Infinity;
  plans.forEach((plan, index) => {
    const own = plan.does.reduce((sum, i) => sum - (benefits[i] - sliders[i].benefit), plan.cost);
    if (own < cost - TIE) [best, cost] = [index, own];
    sliders.forEach((_, i) => {
      const least = plan.does.includes(i) ? doing : without;
      least[i] = Math.min(least[i], own);
    });
  });
  return { best, cost, without, breakPoints: benefits.map((benefit, i) => benefit + doing[i] - without[i]) };
}

// Whether the choice is proven for every value of the slider `free`, with the others as they are now.
function isProven({ complete, optimal, sliders }, benefits, free) {
  if (complete) return true;
  const open = sliders.filter((slider, i) => i === free || benefits[i] !== slider.benefit);
  return optimal && open.length <= 1 && open.every(({ weighed }) => weighed);
}

// The cost against one benefit: level up to its break point, and then falling one for one.
function costCurve({ curve, sliders }, { cost, without, breakPoints }, benefits, i) {
  const { title, low, high } = sliders[i], spec = structuredClone(curve);
  const x = [low, Math.min(high, Math.max(low, breakPoints[i])), high];
  Object.assign(spec.data[0], { x, y: x.map((benefit) => without[i] - Math.max(0, benefit - breakPoints[i])) });
  Object.assign(spec.data[1], { x: [benefits[i]], y: [cost] });
  spec.layout.title.text = `<b>Cost against the benefit of ${asMarkup(title)}</b>`;
  return spec;
}

async function startPanel(panel) {
  await window.reportIsRead;  // see report.js
  const data = await unpack(panel.querySelector("script").textContent), { sliders, plans, days } = data;
  const part = (name) => panel.querySelector(`.${name}`), rows = [...panel.querySelectorAll(".benefit")];
  let benefits, lastMoved = 0, drawn;

  function showSlider(row, i, { best, breakPoints }) {
    const { low, high } = sliders[i], share = (breakPoints[i] - low) / (high - low);
    const fate = plans[best].does.includes(i) ? "Done, and dropped below" : "Left out, and done above";
    const doubt = isProven(data, benefits, i) ? "" : ", as far as is known";
    row.querySelector("b").textContent = amount(benefits[i]);
    row.querySelector("small").textContent = `${fate} ${amount(breakPoints[i])}${doubt}`;
    row.querySelector("i").hidden = share < 0 || share > 1;
    row.style.setProperty("--break", share);
  }

  function update() {
    const choice = choose(data, benefits), { best, cost } = choice, { does, effort } = plans[best], day = days[best];
    rows.forEach((row, i) => showSlider(row, i, choice));
    const proven = isProven(data, benefits), earned = effort - cost;
    part("outcome").classList.toggle("feasible", !proven);
    part("cost").textContent = `${data.cost_words} ${amount(cost)}, ${proven ? "proven optimal" : "the best known"}.`;
    part("sum").textContent =
      `${amount(cost)} = ${amount(effort)} effort ${earned < -TIE ? "+" : "-"} ${amount(Math.abs(earned))} benefit`;
    const chosen = `Of these activities it holds ${does.map((i) => sliders[i].title).join(", ") || "none"}.`;
    part("change").textContent = day ? day.change || "This is the report's own plan." : chosen;
    part("sentences").textContent = day ? day.sentences : "Its timeline is not in this report.";
    part("day").style.visibility = day ? "" : "hidden";
    if (day && drawn !== day) draw(part("day"), structuredClone((drawn = day).timeline));
    draw(part("curve"), costCurve(data, choice, benefits, lastMoved));
  }

  function reset() {
    benefits = sliders.map(({ benefit }) => benefit);
    rows.forEach((row, i) => (row.querySelector("input").value = benefits[i]));
    update();
  }

  rows.forEach((row, i) => row.querySelector("input").addEventListener("input", ({ target }) => {
    [benefits[i], lastMoved] = [Number(target.value), i];
    update();
  }));
  part("reset").addEventListener("click", reset);
  reset();
  part("benefits").disabled = false;
}

for (const panel of document.querySelectorAll(".explore")) {
  startPanel(panel).catch(() => (panel.querySelector(".cost").textContent = "These sliders need a newer browser."));
}
