// A tap on the map fills in the chosen item's two boxes, and goes on to the next item that has no pin.
(function () {
  "use strict";

  const form = document.getElementById("pins");
  const chooser = document.getElementById("pinned");
  const layer = form.querySelector(".map > svg");
  const box = (axis, option) => form.elements[axis + "-" + option.value];
  const isPinned = (option) => box("across", option).value !== "" && box("down", option).value !== "";

  function shape(parent, name, attributes) {
    const element = parent.appendChild(document.createElementNS(layer.namespaceURI, name));
    Object.keys(attributes).forEach((key) => element.setAttribute(key, attributes[key]));
    return element;
  }

  function draw() {
    layer.textContent = "";
    for (const option of Array.from(chooser.options).filter(isPinned)) {
      const spot = { x: box("across", option).value + "%", y: box("down", option).value + "%" };
      const pin = shape(layer, "svg", Object.assign({ class: option.selected ? "pin chosen" : "pin" }, spot));
      shape(pin, "circle", { r: 13 });
      shape(pin, "text", { y: 4.5 }).textContent = option.dataset.number;
    }
  }

  function chooseNext() {
    const next = Array.from(chooser.options).find((option) => !isPinned(option));
    if (next) next.selected = true;
  }

  layer.addEventListener("click", (event) => {
    const [option] = chooser.selectedOptions;
    if (!option) return;
    const frame = layer.getBoundingClientRect();
    box("across", option).value = ((100 * (event.clientX - frame.left)) / frame.width).toFixed(1);
    box("down", option).value = ((100 * (event.clientY - frame.top)) / frame.height).toFixed(1);
    chooseNext();
    chooser.dispatchEvent(new Event("input", { bubbles: true }));
  });
  form.addEventListener("input", draw);

  document.getElementById("pin-chooser").hidden = false;
  chooseNext();
  draw();
})();
