// Keeps the reader's place when a part of the dashboard is loaded in place, or linked to.
(function () {
  "use strict";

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

  document.addEventListener("htmx:afterSwap", keepFocus);
  window.addEventListener("pageshow", openFold);
})();
