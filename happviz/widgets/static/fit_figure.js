// Fits a figure that was laid out for a laptop to the width that it has.
const NARROW = 520,
  LINE = 17,
  LEGEND_ROW = 19,
  LEGEND_KEY = 46;
const measuringContext = document.createElement("canvas").getContext("2d");

// The width in pixels of plotly's markup in a CSS font.
function textWidth(markup, font) {
  measuringContext.font = font;
  return measuringContext.measureText(markup.replace(/<[^>]*>/g, "")).width;
}

// Breaks plotly's markup into lines, at spaces outside its tags.
function wrapped(markup, font, width) {
  const lines = [""];
  for (const word of markup.match(/(?:<[^>]*>|[^ <])+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (lines.at(-1) && textWidth(longer, font) > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

// How many rows the legend takes in a figure of this width.
function legendRows({ data, layout }, width) {
  const labels = (layout.yaxis?.ticktext ?? ["000000"]).map((label) =>
    textWidth(label, `bold 13px ${layout.font.family}`),
  );
  const room = width - 30 - (layout.yaxis?.visible === false ? 0 : Math.max(...labels));
  const widths = data
    .filter((trace) => trace.showlegend)
    .map(({ name }) => LEGEND_KEY + textWidth(name, `12px ${layout.font.family}`));
  if (widths.reduce((a, b) => a + b, 0) < room) return 1;
  return Math.ceil(widths.length / Math.max(1, Math.floor(room / Math.max(...widths))));
}

function shrinkForPhone({ data, layout }) {
  layout.font.size = 11;
  layout.margin = { ...layout.margin, l: 2, r: 6 };
  // A label's `name` is its short form.
  for (const label of layout.annotations ?? []) {
    label.text = label.name ?? label.text;
    label.font = { ...label.font, size: Math.min(10, label.font?.size ?? 10) };
    if (label.borderpad) label.borderpad = 1;
  }
  for (const trace of data) {
    if (trace.textfont) trace.textfont.size = 10;
    // On a map, a name beside its place would run off the edge.
    if (layout.yaxis?.scaleanchor && trace.textposition?.map)
      trace.textposition = trace.textposition.map((side) => side.replace(/left|right/, "center"));
  }
  const { xaxis, scene } = layout,
    half = (_, index) => index % 2 === 0;
  if (xaxis?.tickvals?.length > 4)
    Object.assign(xaxis, { tickvals: xaxis.tickvals.filter(half), ticktext: xaxis.ticktext.filter(half) });
  if (scene) for (const axis of "xyz") scene.camera.eye[axis] *= 1.15 * Math.max(1.2, scene.aspectratio?.y ?? 1);
  if (scene) layout.height = 400;
  layout.dragmode ??= false; // so that a finger on the figure scrolls the page
}

// Plotly lays a figure out a second time if its labels need wider margins, which takes a third of a redraw.
function widenMargins({ xaxis, yaxis, margin, font }) {
  if (!yaxis?.ticktext || yaxis.title?.text || !xaxis?.title?.text) return;
  const style = (line) =>
    `${line.includes("<b>") ? "bold " : ""}${line.match(/font-size:(\d+px)/)?.[1] ?? `${font.size}px`} ${font.family}`;
  const widths = yaxis.ticktext.flatMap((label) =>
    label.split(/<br>(?=<)/).flatMap((part) => part.split("<br>").map((line) => textWidth(line, style(part)))),
  );
  margin.l = Math.max(margin.l, Math.ceil(Math.max(0, ...widths)) + (yaxis.ticklabelstandoff ?? 0) + 6);
  margin.b = Math.max(margin.b, font.size + 36);
}

// Changes a plotly figure, { data, layout }, to fit a width in pixels, and returns it.
function fitted(figure, width) {
  const { layout } = figure,
    { title, font } = layout;
  if (width < NARROW) shrinkForPhone(figure);
  widenMargins(layout);
  for (const message of figure.data.length ? [] : (layout.annotations ?? []))
    message.text = wrapped(message.text, `${message.font?.size ?? font.size}px ${font.family}`, width - 30).join(
      "<br>",
    );
  const [heading, ...note] = title.text.split("<br>");
  const lines = [
    ...wrapped(heading, `bold 16px ${font.family}`, width - 8),
    ...wrapped(note.join(" "), `12.5px ${font.family}`, width - 8),
  ];
  const rows = layout.showlegend ? legendRows(figure, width) - (layout.meta.legend_rows ?? 1) : 0;
  const more = (LINE + 3) * Math.max(0, lines.length - 1 - note.length) + LEGEND_ROW * rows;
  layout.margin.t += more;
  layout.height += more;
  Object.assign(title, { text: lines.join("<br>"), y: 1 - 20 / layout.height });
  layout.width = width;
  return figure;
}
