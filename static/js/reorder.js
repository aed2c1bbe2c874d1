// Reorders the rows of ballots/voting/order_list.html, as ballots/voting/order_list.py does without a script.
// Dragging, buttons and keys all go through `act`, which fires "reordered" on the list.
(function () {
  "use strict";

  const KEYS = { ArrowUp: "up", ArrowDown: "down", Home: "top", End: "bottom" };
  const FINGER = 24; // pixels within which two taps are in the same spot
  const FAR = 20; // rows: to move more around one is slow on an old phone
  const NEXT_TAP = 2500;
  const DOUBLE_TAP = 400;
  const NOTICE_TIME = 6000;
  let lastTap = null;
  let noticeTimer = 0;

  const nameOf = (row) => row.querySelector(".name").textContent;
  const rowsOf = (list, which) => Array.from(list.querySelectorAll(".order-row" + which));
  const rankedRows = (list) => rowsOf(list, ":not(.unranked)");

  function needsIn(list) {
    const jobs = JSON.parse(list.closest(".order").querySelector("script").textContent).plan.jobs;
    return (then, first) => jobs[then.dataset.job].needs.includes(Number(first.dataset.job));
  }

  // Sighted people see a move happen, so most messages are only for screen readers: `tone` makes one visible.
  function say(list, message, values, tone) {
    const order = list.closest(".order");
    const status = order.querySelector(".order-status");
    status.textContent = "";
    order.dataset[message].split(/\{(\w+)\}/).forEach((text, index) => {
      const part = status.appendChild(document.createElement(index % 2 ? "bdi" : "span"));
      part.textContent = index % 2 ? values[text] : text;
    });
    status.className = "order-status " + (tone ? "notice floating " + tone : "visually-hidden");
    clearTimeout(noticeTimer);
    if (tone === "accent") noticeTimer = setTimeout(() => (status.className = "order-status visually-hidden"), NOTICE_TIME);
    return status;
  }

  const isLeftOut = (row) => row.hasAttribute("data-left-out");

  // After any move, under a plan with an end: whether the row is left out, and how much of the whole fits.
  function sayWhatFits(status, row) {
    const order = row.closest(".order");
    if (isLeftOut(row)) status.append(" " + row.querySelector(".why-not").textContent.trim());
    const totals = Array.from(order.querySelectorAll(".gauge, .fitting"), (part) => part.textContent.trim());
    if (!totals.length) return;
    const unseen = status.appendChild(document.createElement("span"));
    Object.assign(unseen, { className: "visually-hidden", textContent: " " + totals.join(". ") });
  }

  function announce(row, tone) {
    const list = row.parentNode;
    const date = row.querySelector(".ends").textContent;
    const values = { name: nameOf(row), place: row.dataset.position, count: rankedRows(list).length, date: date };
    const status = say(list, date && !tone ? "moved" : "placed", values, tone);
    for (const note of row.querySelectorAll(".waits, .late")) if (note.textContent && !tone) status.append(" " + note.textContent);
    sayWhatFits(status, row);
  }

  // The offer stands in the row, so that it is the next stop for a keyboard and close to the finger.
  function refuse(row, first, then, offer) {
    const status = say(row.parentNode, "blocked", { first: nameOf(first), then: nameOf(then) });
    const notice = row.appendChild(document.createElement("div"));
    notice.className = "notice warning";
    notice.appendChild(document.createElement("p")).append(...status.childNodes);
    notice.setAttribute("role", "alert");
    if (!offer) return;
    const button = notice.appendChild(document.createElement("button"));
    Object.assign(button, { name: "move", value: offer, textContent: row.closest(".order").dataset.offer });
  }

  function jump(row, before) {
    const focused = document.activeElement;
    row.parentNode.insertBefore(row, before || null);
    if (row.contains(focused)) focused.focus({ preventScroll: true });
  }

  // Other rows move around `held`, which stays in the document with its focus and its pointer, unless it goes far.
  function arrange(list, ranked, held) {
    const divider = list.querySelector(".divider");
    const wanted = ranked.concat(divider || [], rowsOf(list, "").filter((row) => !ranked.includes(row)));
    const line = list.querySelector(".cut-off");
    if (line) line.remove(); // running_out.js puts it back.
    const at = wanted.indexOf(held);
    if (Math.abs(Array.from(list.children).indexOf(held) - at) > FAR) jump(held, wanted[at + 1]);
    for (let index = at - 1; index >= 0; index -= 1) {
      if (wanted[index + 1].previousElementSibling !== wanted[index]) wanted[index + 1].before(wanted[index]);
    }
    for (let index = at + 1; index < wanted.length; index += 1) {
      if (wanted[index - 1].nextElementSibling !== wanted[index]) wanted[index - 1].after(wanted[index]);
    }
    wanted.forEach((item, index) => {
      const isRanked = index < ranked.length;
      const position = isRanked ? String(index + 1) : "";
      if (item === divider || item.dataset.position === position) return;
      item.dataset.position = position;
      item.classList.toggle("unranked", !isRanked);
      item.querySelector("[name=order]").disabled = !isRanked;
    });
    list.dispatchEvent(new CustomEvent("reordered", { bubbles: true }));
  }

  function act(row, action) {
    const list = row.parentNode;
    const needs = needsIn(list);
    const ranked = rankedRows(list);
    const [above, below] = [ranked.slice(0, ranked.indexOf(row)), ranked.slice(ranked.indexOf(row) + 1)];
    list.querySelectorAll(".notice").forEach((notice) => notice.remove());

    if (action === "add") {
      if (ranked.includes(row)) return;
      const brought = rowsOf(list, ".unranked").filter((other) => needs(row, other));
      const depth = (then) => brought.filter((first) => needs(then, first)).length;
      const inTurn = brought.slice().sort((a, b) => depth(a) - depth(b));
      arrange(list, ranked.concat(inTurn, row), row);
      // The row may have gone out of sight, so that it cannot show that it is left out.
      if (brought.length) sayWhatFits(say(list, "brought", { name: nameOf(row), others: inTurn.map(nameOf).join(", ") }, "accent"), row);
      else announce(row, isLeftOut(row) && "accent");
    } else if (!ranked.includes(row)) {
      return;
    } else if (action === "drop") {
      const dropped = ranked.filter((other) => other === row || needs(other, row));
      arrange(list, ranked.filter((other) => !dropped.includes(other)), row);
      sayWhatFits(say(list, "dropped", { name: dropped.map(nameOf).join(", ") }, dropped.length > 1 && "accent"), row);
    } else if (action.endsWith("-with")) {
      const passed = above.filter((other) => !needs(row, other)).slice(action === "top-with" ? 0 : -1);
      arrange(list, above.filter((other) => !passed.includes(other)).concat(row, passed, below), row);
      announce(row);
    } else {
      const isUp = action === "up" || action === "top";
      const [ahead, behind] = isUp ? [above.reverse(), below] : [below, above.reverse()];
      const isInTheWay = (other) => (isUp ? needs(row, other) : needs(other, row));
      let steps = action === "up" || action === "down" ? 1 : Infinity;
      for (; steps && ahead.length && !isInTheWay(ahead[0]); steps -= 1) behind.unshift(ahead.shift());
      const moved = above.slice().reverse().concat(row, below);
      if (moved.indexOf(row) !== ranked.indexOf(row)) arrange(list, moved, row);
      const canPass = isUp && ahead.some((other) => !isInTheWay(other));
      if (!(steps && ahead.length)) announce(row, action === "top" && "accent");
      else if (isUp) refuse(row, ahead[0], row, canPass && `${action}-with:${row.dataset.job}`);
      else refuse(row, row, ahead[0]);
    }
  }

  function keepingInPlace(element, change) {
    const bottom = element.getBoundingClientRect().bottom;
    change();
    window.scrollBy(0, element.getBoundingClientRect().bottom - bottom);
  }

  function press(button, byPointer) {
    const row = button.closest(".order-row");
    const action = button.value.split(":")[0];
    const shown = rowsOf(row.parentNode, ":not([hidden])");
    const next = shown[shown.indexOf(row) + 1];
    if (action === "up" || action === "down") {
      keepingInPlace(button, () => act(row, action));
    } else if (action === "add" || (action === "top" && byPointer && row.dataset.position !== "1")) {
      // The row leaves, and the voter goes on from where it was.
      keepingInPlace(next || row.parentNode, () => act(row, action));
      if (action === "add") (next ? next.querySelector(".add") : row.querySelector(".up")).focus({ preventScroll: byPointer });
      if (row.querySelector(".notice")) row.scrollIntoView({ block: "nearest" });
    } else {
      act(row, action);
      const focus = { drop: ".add", top: ".top" }[action] || ".up";
      row.querySelector(focus).focus({ preventScroll: true });
      row.scrollIntoView({ block: "nearest" });
    }
  }

  // The page scrolls to keep a card under the finger. At its ends it cannot, and the tap must find the card.
  function isRepeat(event) {
    if (!lastTap || !event.detail || Math.abs(window.scrollY - lastTap.scrollY) > 1) return false;
    const isSameSpot = Math.hypot(event.clientX - lastTap.x, event.clientY - lastTap.y) < FINGER;
    const pause = event.timeStamp - lastTap.time;
    return isSameSpot && (lastTap.button.matches(".step") ? pause < NEXT_TAP : pause < DOUBLE_TAP && event.detail > 1);
  }

  document.addEventListener("click", (event) => {
    const repeats = isRepeat(event);
    const button = repeats ? lastTap.button : event.target.closest(".order-row [name=move]");
    lastTap = null;
    if (!button) return;
    event.preventDefault();
    if (!repeats || button.matches(".step")) press(button, event.detail > 0);
    const box = button.getBoundingClientRect();
    const isUnderFinger = button.matches(".step") && box.top <= event.clientY && event.clientY <= box.bottom;
    if (event.detail && !isUnderFinger) {
      lastTap = { button: button, x: event.clientX, y: event.clientY, time: event.timeStamp, scrollY: window.scrollY };
    }
  });

  document.addEventListener("dragged", (event) => {
    const [row, attempt] = [event.target, event.detail + event.target.dataset.position];
    if (row.dataset.attempt === attempt && row.querySelector(".notice")) return; // One refusal is enough.
    row.dataset.attempt = attempt;
    act(row, event.detail);
  });

  document.addEventListener("keydown", (event) => {
    const control = event.target.closest(".order-row:not(.unranked) button");
    if (!control || !(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const row = control.closest(".order-row");
    act(row, KEYS[event.key]);
    if (!control.isConnected) row.querySelector(".handle").focus();
    row.scrollIntoView({ block: "nearest" });
  });
})();
