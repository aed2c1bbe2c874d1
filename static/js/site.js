// Small conveniences for every page. Each is switched on by a data attribute, and none is needed to vote.
(function () {
  "use strict";

  const IDLE_MINUTES = 15;

  function prepare(root) {
    root.querySelectorAll("[data-print], [data-copy]").forEach((button) => (button.hidden = false));
    const field = root.querySelector("[data-focus] [aria-invalid]") || root.querySelector("[data-focus] [type=text]");
    if (field) field.focus();
  }

  function guessTimeZone(select) {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (select.value === "UTC" && Array.from(select.options).some((option) => option.value === zone)) {
      select.value = zone;
    }
  }

  function copy(button) {
    const field = document.getElementById(button.dataset.copy);
    field.select();
    // The clipboard API is missing on plain HTTP, where a town's first trial often runs.
    if (navigator.clipboard) navigator.clipboard.writeText(field.value);
    else document.execCommand("copy");
    button.textContent = button.dataset.copied;
  }

  function markUnsent(event) {
    const form = event.target.closest("[data-guard-leaving]");
    if (form && !event.target.matches("[data-not-work]")) form.dataset.unsent = "";
  }

  function showConnection(lost) {
    document.getElementById("connection-lost").hidden = !lost;
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    if (button.dataset.confirm && !window.confirm(button.dataset.confirm)) event.preventDefault();
    if ("print" in button.dataset) window.print();
    if (button.dataset.copy) copy(button);
  });

  document.addEventListener("input", markUnsent);
  document.addEventListener("reordered", markUnsent);
  document.addEventListener("submit", (event) => delete event.target.dataset.unsent);
  window.addEventListener("beforeunload", (event) => {
    if (!document.querySelector("[data-guard-leaving][data-unsent]")) return;
    event.preventDefault();
    event.returnValue = true;
  });

  // A page that shows someone's ballot is not for the next person: the back button must ask the server again,
  // and on a shared device the page does not stay on the screen of a voter who has walked away.
  window.addEventListener("pageshow", (event) => {
    if (event.persisted && document.querySelector("[data-private]")) window.location.reload();
  });
  const exit = document.querySelector("[data-when-idle]");
  if (exit) {
    let timer = 0;
    const wait = () => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        document.querySelectorAll("[data-unsent]").forEach((form) => delete form.dataset.unsent);
        window.location.replace(exit.dataset.whenIdle);
      }, IDLE_MINUTES * 60 * 1000);
    };
    for (const kind of ["pointerdown", "keydown", "scroll"]) document.addEventListener(kind, wait);
    wait();
  }

  document.addEventListener("htmx:afterSettle", (event) => prepare(event.target));
  document.addEventListener("htmx:afterOnLoad", (event) => showConnection(event.detail.xhr.status >= 400));
  document.addEventListener("htmx:sendError", () => showConnection(true));
  // A fragment request that was sent on to the sign-in page must not paste that page into this one.
  document.addEventListener("htmx:beforeSwap", (event) => {
    if (!event.detail.xhr.responseURL.includes("/sign-in/")) return;
    event.detail.shouldSwap = false;
    window.location.reload();
  });

  document.documentElement.classList.add("scripted");
  document.querySelectorAll("[data-guess-zone]").forEach(guessTimeZone);
  prepare(document);
})();
