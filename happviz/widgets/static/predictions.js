// Questions that take a prediction before they give the answer.
function render({ model, el }) {
  const updates = [];

  function question({ text, choices, loads }, index) {
    const radios = choices.map((value) =>
      h("input", { type: "radio", name: `question ${index}`, value, required: true }),
    );
    const button = h("button"),
      answer = h("div", { class: "answer", role: "status" });
    updates.push(() => {
      const { choice, right, title, why } = model.get("feedback")[index] ?? {};
      for (const radio of radios)
        Object.assign(radio, { disabled: !!choice, checked: choice ? radio.value === choice : radio.checked });
      button.textContent = !loads ? "Check" : choice ? "Load it again" : "Try it";
      answer.className = `answer ${title ? (right ? "right" : "wrong") : ""}`;
      answer.replaceChildren(...(title ? [h("strong", {}, title), " ", why] : []));
    });
    function onsubmit(event) {
      event.preventDefault();
      button.textContent = "Solving…";
      model.send({ index, choice: radios.find((radio) => radio.checked).value });
    }
    const options = radios.map((radio) => h("label", {}, radio, radio.value));
    return h(
      "form",
      { onsubmit },
      h("fieldset", {}, h("legend", {}, `${index + 1}. ${text}`), options, button),
      answer,
    );
  }

  const update = () => updates.forEach((each) => each());
  el.append(h("div", { class: "predictions" }, model.get("questions").map(question)));
  model.on("change:feedback", update);
  model.on("msg:custom", update);
  update();
  return () => {
    model.off("change:feedback", update);
    model.off("msg:custom", update);
  };
}

export default { render };
