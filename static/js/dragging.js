// Drags a row of ballots/voting/order_list.html by its handle. Each row that it passes is one step of reorder.js.
(function () {
  "use strict";

  const SCROLL_EDGE = 72;
  const SCROLL_SPEED = 14;
  let drag = null;

  function neighbour(row, direction) {
    const other = direction < 0 ? row.previousElementSibling : row.nextElementSibling;
    return other && other.matches(".cut-off") ? neighbour(other, direction) : other;
  }

  function pass(row, direction) {
    const position = row.dataset.position;
    row.dispatchEvent(new CustomEvent("dragged", { bubbles: true, detail: direction < 0 ? "up" : "down" }));
    return row.dataset.position !== position;
  }

  function follow() {
    const row = drag.row;
    row.style.transform = "";
    const top = drag.y - drag.grip;
    for (const direction of [-1, 1]) {
      while (hasPassed(row, top, direction) && pass(row, direction));
    }
    const list = row.parentNode.getBoundingClientRect();
    const box = row.getBoundingClientRect();
    const kept = Math.max(list.top - 8, Math.min(top, list.bottom - box.height + 8));
    row.style.transform = `translateY(${kept - box.top}px)`;
  }

  function hasPassed(row, top, direction) {
    const other = neighbour(row, direction);
    if (!other || !other.matches(".order-row")) return false;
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
    if (row.parentNode.querySelector(".order-row[hidden]")) return; // A search hides what it would pass.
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
})();
