// The draft's page. It works without this, which only saves trips to the server.
(function () {
  "use strict";

  const form = () => document.getElementById("settings");

  function offerAnotherRow(rows) {
    const last = rows.lastElementChild;
    const isUsed = Array.from(last.querySelectorAll("input, select")).some((field) => field.value);
    if (!isUsed || rows.children.length >= Number(rows.dataset.rows)) return;
    const row = rows.appendChild(last.cloneNode(true));
    row.querySelectorAll("input, select").forEach((field) => (field.value = ""));
  }

  function followUnit(select) {
    const names = new RegExp(Array.from(select.options, (option) => option.text).join("|"));
    for (const label of document.querySelectorAll("label[for$=-duration], label[for=id_changeover]")) {
      label.textContent = label.textContent.replace(names, select.selectedOptions[0].text);
    }
  }

  document.addEventListener("input", (event) => {
    const rows = event.target.closest("[data-rows]");
    if (rows) offerAnotherRow(rows);
    if (event.target.id === "id_unit") followUnit(event.target);
    document.getElementById("saved").textContent = "";
  });

  // A half-typed date is sent as an empty one, so the list's buttons ask the browser first, as others do.
  document.addEventListener("htmx:beforeRequest", (event) => {
    const button = event.target;
    if (button.closest("#jobs") && !button.formNoValidate && !form().reportValidity()) event.preventDefault();
  });
  // The list is about to be drawn again, which would silently wipe whatever was typed meanwhile.
  function hold(event, isBusy) {
    const list = event.target.closest("#jobs");
    if (!list) return;
    list.setAttribute("aria-busy", isBusy);
    list.querySelectorAll("input, textarea").forEach((field) => (field.readOnly = isBusy));
  }
  document.addEventListener("htmx:beforeSend", (event) => hold(event, true));
  document.addEventListener("htmx:afterRequest", (event) => hold(event, false));
  document.addEventListener("invalid", (event) => {
    const details = event.target.closest("details");
    if (details) details.open = true;
  }, true);

  document.addEventListener("htmx:afterSettle", (event) => {
    if (event.target.id === "jobs" && "saved" in event.target.dataset) delete form().dataset.unsent;
  });
})();
