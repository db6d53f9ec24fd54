// The small picture of a clash (see scenario/clash.py): a row for each activity, with its limits and the overrun in red.
const STRETCH_WORDS = { window: "its window", travel: "travel", activity: "the activity", overrun: "past the limit" };

function clashPicture({ rows, first, last }) {
  const percent = (step) => (100 * (Math.min(last, Math.max(first, step)) - first)) / (last - first);
  const stretch = ([kind, start, end]) =>
    h("i", { class: kind, style: `left:${percent(start)}%;width:${percent(end) - percent(start)}%` });
  // A row's last limit has its words to the right, and any before it to the left.
  const mark = ([step, words], index, all) =>
    h("b", { class: index < all.length - 1 ? "left" : "", style: `left:${percent(step)}%` }, h("span", {}, words));
  const kinds = Object.keys(STRETCH_WORDS).filter((kind) =>
    rows.some(([, stretches]) => stretches.some(([own, start, end]) => own === kind && percent(end) > percent(start))),
  );
  return h(
    "div",
    { class: "clash", role: "img", "aria-label": "The activities that clash, against their limits" },
    rows.flatMap(([title, stretches, marks]) => [
      h("span", { title }, title),
      h("div", {}, stretches.map(stretch), marks.toSorted((a, b) => a[0] - b[0]).map(mark)),
    ]),
    h(
      "small",
      {},
      kinds.map((kind) => h("span", {}, h("i", { class: kind }), STRETCH_WORDS[kind])),
    ),
  );
}
