// What the ballot needs besides the list itself.
(function () {
  "use strict";

  const SECOND_CLICK = 4000;
  const form = document.getElementById("ballot");
  const tally = form.querySelector(".tally");
  let sentAt = -Infinity;

  form.addEventListener("reordered", () => {
    form.elements.touched.value = "1";
    if (!tally) return;
    const ranked = form.querySelectorAll(".order-row:not(.unranked)").length;
    tally.querySelector("strong span").textContent = ranked;
    tally.classList.toggle("enough", ranked >= Number(tally.dataset.needed));
    document.getElementById("my-order").classList.toggle("visually-hidden", !ranked);
  });

  // The bar leads to the end of the form, and makes way once that is in sight.
  function placeTally() {
    tally.hidden = document.getElementById("sending").getBoundingClientRect().top < window.innerHeight - 100;
  }
  if (tally) {
    for (const kind of ["scroll", "resize", "input", "reordered"]) window.addEventListener(kind, placeTally);
    placeTally();
  }

  // A second request would be harmless, but could cancel the receipt that a shared device shows only once.
  form.addEventListener("submit", (event) => {
    if (event.timeStamp - sentAt < SECOND_CLICK) event.preventDefault();
    else sentAt = event.timeStamp;
  });
})();
