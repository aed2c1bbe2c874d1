// The draft's page. It works without this, which only saves trips to the server.
(function () {
  "use strict";

  const form = () => document.getElementById("settings");

  function offerAnotherRow(rows) {
    const last = rows.lastElementChild;
    const isUsed = Array.from(last.querySelectorAll("input, select")).some((field) => field.value);
    if (isUsed) addRow(rows);
  }

  function addRow(rows) {
    if (rows.children.length >= Number(rows.dataset.rows)) return false;
    const row = rows.appendChild(rows.lastElementChild.cloneNode(true));
    row.querySelectorAll("input, select").forEach((field) => (field.value = ""));
    return true;
  }

  // The years follow the dates. A yearly budget that is made to differ starts out the same in each.
  function followBudget(changed) {
    const rows = document.getElementById("id_budget_by_year");
    if (!rows) return;
    const { budget, budget_kind: kind, budget_starts, start_date, end_date } = form().elements;
    const first = parseInt(budget_starts.value || start_date.value, 10);
    if (!(first >= 2000)) return;
    const years = parseInt(end_date.value, 10) - first + 1;
    while (rows.children.length < years && addRow(rows));
    const amounts = Array.from(rows.querySelectorAll("input"));
    if (changed.name === "budget_kind" && kind.value === "by-year" && !amounts.some((field) => field.value)) {
      amounts.slice(0, years > 0 ? years : undefined).forEach((field) => (field.value = budget.value));
      offerAnotherRow(rows);
    }
    rows.querySelectorAll("span").forEach((label, index) => (label.textContent = first + index));
    budget.labels[0].firstChild.textContent = `${JSON.parse(budget.dataset.labels)[kind.value]} `;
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
    followBudget(event.target);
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
    for (let part = event.target.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  }, true);

  document.addEventListener("htmx:afterSettle", (event) => {
    if (event.target.id === "jobs" && "saved" in event.target.dataset) delete form().dataset.unsent;
  });
})();
