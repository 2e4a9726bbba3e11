// A lab's native controls, picture and line of numbers, in a notebook and in the book.
// A setting is the text of a stop, or the list of ticked numbers of a subset.

function labElement(parent, tag, properties = {}, attributes = {}) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

// Each kind adds its control to the panel, and returns the function that displays a setting.
const labControls = {
  slider(panel, { label, stops }, choose) {
    const row = labElement(panel, "label", { className: "lab-control" });
    labElement(row, "span", { textContent: label });
    const range = { type: "range", max: stops.length - 1, disabled: stops.length < 2 };
    const input = labElement(row, "input", range, { "aria-label": label });
    const readout = labElement(row, "span", { className: "lab-value" }, { "aria-hidden": true });
    input.oninput = () => choose(stops[input.value]);
    const number = (text) => Number(text.replaceAll(",", ""));
    return (text) => {
      // Code may have set a value between two stops.
      const gaps = stops.map((stop) => Math.abs(number(stop) - number(text)));
      input.value = stops.includes(text) ? stops.indexOf(text) : gaps.indexOf(Math.min(...gaps));
      input.setAttribute("aria-valuetext", (readout.textContent = text));
    };
  },

  menu(panel, { label, stops }, choose) {
    const row = labElement(panel, "label", { className: "lab-control" });
    labElement(row, "span", { textContent: label });
    const select = labElement(row, "select", {}, { "aria-label": label });
    for (const stop of stops) select.add(new Option(stop, stop));
    select.onchange = () => choose(select.value);
    return (text) => (select.value = text);
  },

  subset(panel, { label, stops }, choose) {
    const group = labElement(panel, "fieldset");
    labElement(group, "legend", { textContent: label });
    const boxes = stops.map((stop) => {
      const row = labElement(group, "label");
      const box = labElement(row, "input", { type: "checkbox", value: stop });
      row.append(stop);
      return box;
    });
    group.onchange = () => choose(boxes.filter((box) => box.checked).map((box) => +box.value));
    return (ticked) => boxes.forEach((box) => (box.checked = ticked.includes(+box.value)));
  },
};

// Fill `root`. The reader's moves go to `choose(index of the control, setting)` and `drawAgain()`.
function labView(root, spec, choose, drawAgain) {
  root.replaceChildren();
  root.classList.add("lab");
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", `Lab: ${spec.title}`);
  const panel = labElement(root, "div", { className: "lab-panel" });
  const displays = spec.controls.map((control, i) =>
    labControls[control.kind](panel, control, (setting) => choose(i, setting)),
  );
  const buttons = labElement(panel, "div", { className: "lab-buttons" });
  const button = (textContent, onclick) => labElement(buttons, "button", { textContent, onclick });
  if (spec.seeded) button("Draw again", drawAgain);
  const stage = labElement(root, "div", { className: "lab-stage" });
  root.style.setProperty("--lab-shape", spec.size[0] / spec.size[1]);
  return {
    button,
    stage,
    line: labElement(root, "p", { className: "lab-numbers" }, { role: "status" }),
    display: (settings) => displays.forEach((display, i) => display(settings[i])),
    describe: (alt) => `Picture of the lab on ${spec.title}. ${alt}`,
  };
}
