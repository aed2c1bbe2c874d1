// Hides the rows of ballots/voting/order_list.html that do not match its search field.
(function () {
  "use strict";

  const folded = (text) => text.toLowerCase().normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replace(/ł/g, "l");

  document.addEventListener("input", (event) => {
    if (!event.target.matches(".finder input")) return;
    const order = event.target.closest(".order");
    const words = folded(event.target.value).split(/\s+/);
    let found = 0;
    for (const row of order.querySelectorAll(".order-row")) {
      const text = folded(Array.from(row.querySelectorAll(".name, .location"), (part) => part.textContent).join(" "));
      row.hidden = !words.every((word) => text.includes(word));
      found += !row.hidden;
    }
    order.querySelector(".nothing-found").hidden = found > 0;
    const status = order.querySelector(".order-status");
    status.className = "order-status visually-hidden";
    status.textContent = order.dataset.found.replace("{count}", found);
  });

  // Whoever follows a link to their order wants to see all of it.
  document.addEventListener("click", (event) => {
    const field = document.querySelector(".finder input");
    if (!field || !field.value || !event.target.closest(".tally a")) return;
    field.value = "";
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
