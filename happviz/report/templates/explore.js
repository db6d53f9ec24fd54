// The benefit slider. Each activity comes with its break point and the plan on its other side.
(() => {
  const { choices, plans } = JSON.parse(document.getElementById("explore-data").textContent);
  const [pick, slider, words] = ["explore-pick", "explore-benefit", "explore-words"].map((id) => document.getElementById(id));
  const [curve, ...drawings] = document.querySelectorAll("#explore .live");
  const round = (value) => Math.round(value * 1000) / 1000;
  let shown = null;

  function update(benefit) {
    const choice = choices[pick.selectedIndex];
    const flipped = choice.performed ? benefit < choice.threshold : benefit > choice.threshold;
    const plan = flipped ? choice.other : plans[choice.household];
    const cost = round(plan.cost - (choice.performed !== flipped ? benefit - choice.benefit : 0));
    words.textContent = `At a benefit of ${round(benefit)} the optimal cost is ${cost}. ${flipped ? choice.change : "The plan is the one above."}`;
    const marker = { x: [benefit], y: [cost], mode: "markers", marker: { size: 15, color: "#24303c" }, hoverinfo: "skip", cliponaxis: false };
    draw(curve, { data: [...choice.curve.data, marker], layout: structuredClone(choice.curve.layout) });
    if (shown !== plan) plan.figures.forEach((spec, i) => draw(drawings[i], structuredClone(spec)));
    shown = plan;
  }

  function choose() {
    const { low, high, benefit } = choices[pick.selectedIndex];
    Object.assign(slider, { min: low, max: high, step: high - low > 100 ? 1 : 0.5, value: benefit });
    update(benefit);
  }

  pick.append(...choices.map(({ name }) => new Option(name)));
  pick.addEventListener("change", choose);
  slider.addEventListener("input", () => update(Number(slider.value)));
  choose();
})();
