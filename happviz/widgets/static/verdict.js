// The verdict box as a widget of its own.
function render({ model, el }) {
  const { box, close } = verdictView(model);
  el.append(box);
  return close;
}

export default { render };
