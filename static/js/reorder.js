// Reorders the rows of vote/order_list.html. Dragging, buttons and keys all go through `moveBy`,
// which fires "reordered" on the list.
(function () {
  "use strict";

  const SCROLL_EDGE = 72;
  const SCROLL_SPEED = 14;
  const KEY_STEPS = { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity };
  let drag = null;

  const nameOf = (row) => row.querySelector(".name").textContent;
  const neighbour = (row, direction) => (direction < 0 ? row.previousElementSibling : row.nextElementSibling);

  function say(row, message, values) {
    const order = row.closest(".order");
    const status = order.querySelector(".order-status");
    status.textContent = order.dataset[message].replace(/\{(\w+)\}/g, (_, name) => values[name]);
    // Sighted people see a move happen, but need telling why one did not.
    status.className = "order-status " + (message === "blocked" ? "notice warning floating" : "visually-hidden");
  }

  function announce(row) {
    const rows = Array.from(row.parentNode.children);
    const date = row.querySelector(".ends").textContent;
    say(row, "moved", { name: nameOf(row), place: rows.indexOf(row) + 1, count: rows.length, date: date });
  }

  function moveBy(row, steps) {
    const direction = Math.sign(steps);
    let blocked = null;
    let taken = 0;
    while (taken < Math.abs(steps) && neighbour(row, direction) && !blocked) {
      const other = neighbour(row, direction);
      const [upper, lower] = direction < 0 ? [other, row] : [row, other];
      if (lower.dataset.after.split(" ").includes(upper.dataset.job)) {
        blocked = { first: nameOf(upper), then: nameOf(lower) };
      } else {
        // Moving the other row leaves this one in the document, with its focus and its pointer.
        row.parentNode.insertBefore(other, direction < 0 ? row.nextSibling : row);
        taken += 1;
      }
    }
    if (taken) row.parentNode.dispatchEvent(new CustomEvent("reordered", { bubbles: true }));
    if (blocked) say(row, "blocked", blocked);
    else announce(row);
    return taken > 0;
  }

  function step(row, steps) {
    moveBy(row, steps);
    row.scrollIntoView({ block: "nearest" });
  }

  function follow() {
    const row = drag.row;
    row.style.transform = "";
    const top = drag.y - drag.grip;
    for (const direction of [-1, 1]) {
      while (hasPassed(row, top, direction) && moveBy(row, direction));
    }
    const list = row.parentNode.getBoundingClientRect();
    const box = row.getBoundingClientRect();
    const kept = Math.max(list.top - 8, Math.min(top, list.bottom - box.height + 8));
    row.style.transform = `translateY(${kept - box.top}px)`;
  }

  function hasPassed(row, top, direction) {
    const other = neighbour(row, direction);
    if (!other) return false;
    const box = other.getBoundingClientRect();
    const middle = box.top + box.height / 2;
    return direction < 0 ? top < middle : top + row.offsetHeight > middle;
  }

  function scrollAtEdges() {
    if (!drag) return;
    const list = drag.row.parentNode.getBoundingClientRect();
    const height = window.innerHeight;
    const up = drag.y < SCROLL_EDGE && drag.y < drag.startY && list.top < SCROLL_EDGE;
    const down = drag.y > height - SCROLL_EDGE && drag.y > drag.startY && list.bottom > height - SCROLL_EDGE;
    if (up || down) {
      window.scrollBy(0, up ? -SCROLL_SPEED : SCROLL_SPEED);
      drag.startY = height / 2;
      follow();
    }
    drag.frame = requestAnimationFrame(scrollAtEdges);
  }

  function drop(event) {
    if (!drag || event.pointerId !== drag.pointer) return;
    cancelAnimationFrame(drag.frame);
    drag.row.style.transform = "";
    drag.row.classList.remove("dragging");
    drag = null;
  }

  document.addEventListener("pointerdown", (event) => {
    const handle = event.target.closest(".order-row .handle");
    if (!handle || drag || event.button !== 0) return;
    const row = handle.closest(".order-row");
    const grip = event.clientY - row.getBoundingClientRect().top;
    drag = { row: row, pointer: event.pointerId, y: event.clientY, startY: event.clientY, grip: grip };
    handle.setPointerCapture(event.pointerId);
    row.classList.add("dragging");
    scrollAtEdges();
  });

  document.addEventListener("pointermove", (event) => {
    if (!drag || event.pointerId !== drag.pointer) return;
    drag.y = event.clientY;
    follow();
  });

  document.addEventListener("pointerup", drop);
  document.addEventListener("pointercancel", drop);

  document.addEventListener("click", (event) => {
    const button = event.target.closest(".order-row .step");
    if (!button) return;
    event.preventDefault();
    step(button.closest(".order-row"), button.classList.contains("up") ? -1 : 1);
  });

  document.addEventListener("keydown", (event) => {
    const control = event.target.closest(".order-row button");
    if (!control || !(event.key in KEY_STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    step(control.closest(".order-row"), KEY_STEPS[event.key]);
  });
})();
