// Redraws each row's bar and end date after a move, by the same arithmetic as ballots/calendar.py.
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

  function endTick(calendar, offset) {
    let left = calendar.ticksPerUnit ? offset * calendar.ticksPerUnit : daysInMonths(calendar.stretches[0][0], offset);
    let tick = 0;
    for (const [gap, length] of calendar.stretches) {
      tick += gap + Math.min(left, length);
      left -= length;
      if (left <= 0) break;
    }
    return tick;
  }

  // Returns a function from a tick to a Date whose UTC fields read as the consultation's wall clock.
  function wallClock(calendar) {
    if (!calendar.clock) return (tick) => new Date((tick - 1) * DAY);
    const number = "numeric";
    const format = new Intl.DateTimeFormat("en-US", {
      timeZone: calendar.zone, hour12: false, year: number, month: number, day: number, hour: number, minute: number,
    });
    return (tick) => {
      const [month, day, year, hour, minute] = format.format(tick * MINUTE).match(/\d+/g).map(Number);
      return new Date(Date.UTC(year, month - 1, day, hour % 24, minute));
    };
  }

  function inWords(calendar, date) {
    const twoDigits = (number) => ("0" + number).slice(-2);
    const parts = {
      D: calendar.weekdays[(date.getUTCDay() + 6) % 7],
      j: date.getUTCDate(),
      M: calendar.months[date.getUTCMonth()],
      Y: date.getUTCFullYear(),
      H: twoDigits(date.getUTCHours()),
      i: twoDigits(date.getUTCMinutes()),
    };
    return calendar.pattern.replace(/[DjMYHi]/g, (letter) => parts[letter]);
  }

  document.addEventListener("reordered", (event) => {
    const calendar = JSON.parse(event.target.closest(".order").querySelector("script").textContent);
    const dateAt = wallClock(calendar);
    const rows = Array.from(event.target.children);
    const total = rows.reduce((sum, row) => sum + Number(row.dataset.duration), 0);
    let elapsed = 0;
    for (const row of rows) {
      row.querySelector(".track rect").setAttribute("x", (100 * elapsed) / total + "%");
      elapsed += Number(row.dataset.duration);
      row.querySelector(".ends").textContent = inWords(calendar, dateAt(endTick(calendar, elapsed)));
    }
  });
})();
