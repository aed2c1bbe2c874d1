// Keeps the rest of the page in step when a tab, or a part of one, is loaded in place.
(function () {
  "use strict";

  function followAddress() {
    document.querySelectorAll(".languages [name=next]").forEach((next) => (next.value = location.pathname + location.search));
  }

  // A pager's link is replaced along with its page, and a keyboard must not start again from the top.
  function keepFocus(event) {
    if (!event.detail.boosted || document.activeElement !== document.body) return;
    event.target.tabIndex = -1;
    event.target.focus({ preventScroll: true });
  }

  function openFold() {
    const target = document.querySelector("details:target");
    if (target) target.open = true;
  }

  // The back button must ask the server again: the page may hold a ballot that was forgotten since.
  window.addEventListener("pageshow", (event) => (event.persisted ? window.location.reload() : openFold()));
  document.addEventListener("htmx:afterSwap", followAddress);
  document.addEventListener("htmx:afterSwap", keepFocus);
})();
