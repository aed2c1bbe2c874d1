// Carries what was typed over a switch of language. Where that cannot be done, the page stays as it is and
// the other language opens in a new tab. Forms that the server draws again need none of this: see languages.html.
(function () {
  "use strict";

  const switcher = document.querySelector("form.languages");
  if (!switcher) return;

  const allControls = () => Array.from(document.querySelectorAll("main input[name], main textarea[name], main select[name]"));
  const isBox = (control) => control.type === "checkbox" || control.type === "radio";

  function valueOf(control) {
    if (control.options) return Array.from(control.selectedOptions, (option) => option.value).join("\n");
    return isBox(control) ? control.checked : control.value;
  }

  function fill(control, value) {
    if (control.options) Array.from(control.options).forEach((option) => (option.selected = value.split("\n").includes(option.value)));
    else control[isBox(control) ? "checked" : "value"] = value;
  }

  // Names repeat, within a form and between forms, so each control also gets a running number.
  function byLabel() {
    const controls = new Map();
    for (const control of allControls()) {
      const name = [control.form && control.form.getAttribute("action"), control.name].join(" ");
      let number = 0;
      while (controls.has(name + number)) number += 1;
      if (control.name !== "csrfmiddlewaretoken") controls.set(name + number, control);
    }
    return controls;
  }

  function restore() {
    const kept = JSON.parse(sessionStorage.getItem("typed"));
    sessionStorage.removeItem("typed");
    if (!kept || kept.page !== location.pathname) return;
    byLabel().forEach((control, label) => {
      if (!(label in kept.values) || valueOf(control) === kept.values[label]) return;
      fill(control, kept.values[label]);
      const folded = control.closest("details");
      if (folded) folded.open = true;
      for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind, { bubbles: true }));
    });
  }

  const loaded = new Map(allControls().map((control) => [control, valueOf(control)]));
  const edited = new WeakSet();
  const isRefusal = Boolean(document.querySelector("main [aria-invalid=true]"));

  function carry() {
    const isPosted = "posted" in switcher.dataset;
    if (isPosted && !isRefusal) return false;
    const controls = Array.from(byLabel());
    const typed = controls.map((entry) => entry[1]).filter((control) => (isPosted && valueOf(control) !== "") || edited.has(control));
    if (typed.some((control) => !loaded.has(control) || control.type === "file" || control.type === "password")) return false;
    const values = {};
    for (const [label, control] of controls) {
      // Hidden fields go along, so that a form that was out of date is still known to be.
      if (typed.some((other) => other === control || (control.type === "hidden" && other.form === control.form))) values[label] = valueOf(control);
    }
    const page = new URL(switcher.elements.next.value, location.href).pathname;
    sessionStorage.setItem("typed", JSON.stringify({ page: page, values: values }));
    document.querySelectorAll("[data-unsent]").forEach((form) => delete form.dataset.unsent);
    return true;
  }

  function withStorage(action) {
    try {
      return action();
    } catch (error) {
      return false; // It is full, or switched off.
    }
  }

  document.addEventListener("input", (event) => edited.add(event.target));
  switcher.addEventListener("submit", () => {
    if (!("posted" in switcher.dataset)) switcher.elements.next.value = location.pathname + location.search + location.hash;
    switcher.target = withStorage(carry) ? "_self" : "_blank";
  });
  document.addEventListener("DOMContentLoaded", () => withStorage(restore));
})();
