// Redraws each row's bar and dates after a move: placing.js gives the offsets, and this follows ballots/plans/calendar.py.
(function () {
  "use strict";

  const MINUTE = 60 * 1000;
  const DAY = 24 * 60 * MINUTE;

  function daysInMonths(firstDay, months) {
    const first = new Date(firstDay * DAY);
    const [year, month] = [first.getUTCFullYear(), first.getUTCMonth() + months];
    const lastOfMonth = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
    return Date.UTC(year, month, Math.min(first.getUTCDate(), lastOfMonth)) / DAY - firstDay;
  }

  function inTicks(calendar, offset) {
    if (calendar.ticksPerUnit) return offset * calendar.ticksPerUnit;
    if (calendar.monthLengths) return calendar.monthLengths.slice(0, offset).reduce((sum, days) => sum + days, 0);
    return daysInMonths(calendar.stretches[0][0], offset);
  }

  // How much open time lies before an offset. In offsets, each stretch is longer by a changeover.
  function openBefore(calendar, offset) {
    let left = inTicks(calendar, offset);
    let open = 0;
    for (const [, length] of calendar.stretches) {
      open += Math.max(0, Math.min(left, length));
      left -= length + calendar.changeover * (calendar.ticksPerUnit || 0);
    }
    return open;
  }

  // As Timeline.open_time.
  function openTime(calendar, end) {
    return calendar.changeover ? Math.floor(openBefore(calendar, end - calendar.changeover) / calendar.ticksPerUnit) : end;
  }

  // Where two stretches meet, an end belongs to the first and a start to the second.
  function tickAfter(calendar, open, isStart) {
    let tick = 0;
    for (const [gap, length] of calendar.stretches) {
      tick += gap + Math.min(open, length);
      open -= length;
      if (isStart ? open < 0 : open <= 0) break;
    }
    return tick;
  }

  // Returns a function from a tick to a Date whose UTC fields read as the consultation's wall clock.
  function wallClock(calendar) {
    if (!calendar.clock) return (tick) => new Date(tick * DAY);
    const number = "numeric";
    const format = new Intl.DateTimeFormat("en-US", {
      timeZone: calendar.zone, hour12: false, year: number, month: number, day: number, hour: number, minute: number,
    });
    return (tick) => {
      const [month, day, year, hour, minute] = format.format(tick * MINUTE).match(/\d+/g).map(Number);
      return new Date(Date.UTC(year, month - 1, day, hour % 24, minute));
    };
  }

  function inWords(calendar, date, pattern) {
    const twoDigits = (number) => ("0" + number).slice(-2);
    const parts = {
      D: calendar.weekdays[(date.getUTCDay() + 6) % 7],
      j: date.getUTCDate(),
      M: calendar.months[date.getUTCMonth()],
      Y: date.getUTCFullYear(),
      H: twoDigits(date.getUTCHours()),
      i: twoDigits(date.getUTCMinutes()),
    };
    return (pattern || calendar.pattern).replace(/[DjMYHi]/g, (letter) => parts[letter]);
  }

  function datesOf(data, dateAt, start, length) {
    const calendar = data.calendar;
    if (!calendar.stretches.length) return ["", ""]; // The calendar is too large to send.
    const first = openBefore(calendar, start);
    const last = first + inTicks(calendar, start + length) - inTicks(calendar, start);
    const starts = dateAt(tickAfter(calendar, first, true));
    const ends = dateAt(tickAfter(calendar, last, false) - (calendar.clock ? 0 : 1));
    if (!data.showsStarts) return ["", inWords(calendar, ends)];
    const isSameDay = calendar.clock && Math.floor(starts / DAY) === Math.floor(ends / DAY);
    return [inWords(calendar, starts), inWords(calendar, ends, isSameDay && "H:i")];
  }

  function textsOf(order, data, dateAt, number, slot) {
    const deadline = data.plan.jobs[number].deadline;
    const [starts, ends] = datesOf(data, dateAt, slot.start, data.lengths[number]);
    const late = deadline !== null && slot.end > deadline ? order.dataset.late : "";
    return { starts: starts, ends: ends, waits: data.waits[slot.wait], late: late };
  }

  function drawRow(row, texts, slot, length, total) {
    for (const name of ["starts", "ends", "waits", "late"]) {
      const part = row.querySelector("." + name);
      if (part) part.textContent = texts[name] || "";
    }
    row.querySelector(".when").hidden = !texts.ends;
    row.querySelector(".track rect").setAttribute("x", (slot ? (100 * slot.start) / total : 0).toFixed(2) + "%");
    row.querySelector(".track rect").setAttribute("width", (slot ? (100 * length) / total : 0).toFixed(2) + "%");
  }

  const drawn = new WeakMap(); // what each row shows, as most of a long list stays as it is

  document.addEventListener("reordered", (event) => {
    const order = event.target.closest(".order");
    const data = JSON.parse(order.querySelector("script").textContent);
    const dateAt = wallClock(data.calendar);
    const rows = Array.from(order.querySelectorAll(".order-row"));
    // Without an end, the bars are drawn to the length of the whole list.
    const placed = rows.filter((row) => row.dataset.position || data.plan.end === null);
    const slots = window.placeInOrder(data.plan, placed.map((row) => row.dataset.job));
    // When all crews are busy, so are those of a job's own kind.
    for (const number of Object.keys(data.kinds)) if (slots[number] && slots[number].wait === "crew") slots[number].wait += " " + data.kinds[number];
    const total = data.plan.end || Math.max(...Object.values(slots).map((slot) => slot.end));
    for (const row of rows) {
      const number = row.dataset.job;
      const slot = row.dataset.position && slots[number].start !== null ? slots[number] : null;
      const state = slot ? [slot.start, slot.wait, total].join() : "";
      if (drawn.get(row) !== state) drawRow(row, slot ? textsOf(order, data, dateAt, number, slot) : {}, slot, data.lengths[number], total);
      drawn.set(row, state);
    }
    const lastEnd = Math.max(0, ...Object.values(slots).map((slot) => (slot.start === null ? 0 : slot.end)));
    const detail = { data: data, slots: slots, timeUsed: openTime(data.calendar, lastEnd) };
    order.dispatchEvent(new CustomEvent("placed", { bubbles: true, detail: detail }));
  });
})();
