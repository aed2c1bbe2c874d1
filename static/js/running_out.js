// Under a plan with an end, redraws what is left out, the line and the gauges, as ballots/voting/running_out.py does.
(function () {
  "use strict";

  // As LeftOutJob.why in ballots/plans/timetable.py. `spent` is what the jobs before it took.
  function whyLeftOut(data, slots, number, spent) {
    const [kind, detail] = slots[number].wait.split(" ");
    const words = data.obstacles[kind === "budget" ? kind : slots[number].wait] || data.obstacles[""];
    const isLacking = kind === "prerequisite" ? slots[detail].start === null : spent + data.plan.jobs[number].price > data.funds;
    return data.neverFits[number] || words[Number(isLacking)];
  }

  function mark(row, why, kept) {
    if (row.querySelector(".why").textContent === why) return;
    row.querySelector(".why").textContent = why;
    row.querySelector(".kept").textContent = why && kept;
    if (why) row.setAttribute("data-left-out", "");
    else row.removeAttribute("data-left-out");
  }

  function drawGauge(gauge, used, separator) {
    if (!gauge) return;
    const amount = String(used).replace(/\B(?=(\d{3})+$)/g, separator);
    gauge.querySelector("b").textContent = gauge.dataset.pattern.replace("{amount}", amount);
    gauge.querySelector("rect").setAttribute("width", ((100 * used) / Number(gauge.dataset.total) || 0).toFixed(2) + "%");
  }

  document.addEventListener("placed", (event) => {
    const [order, { data, slots, timeUsed }] = [event.target, event.detail];
    if (data.plan.end === null) return;
    const jobs = data.plan.jobs;
    let spent = Object.values(jobs).reduce((sum, job) => sum + (job.fixed === null ? 0 : job.price), 0);
    let [ranked, fitting, firstBelow] = [0, 0, null];
    for (const row of order.querySelectorAll(".order-row")) {
      const number = row.dataset.job;
      const isLeftOut = row.dataset.position && slots[number].start === null;
      mark(row, isLeftOut ? whyLeftOut(data, slots, number, spent) : "", jobs[number].deadline === null ? "" : order.dataset.kept);
      if (!row.dataset.position) continue;
      ranked += 1;
      if (isLeftOut) firstBelow = firstBelow || row;
      else [spent, fitting, firstBelow] = [spent + jobs[number].price, fitting + 1, null];
    }
    if (firstBelow) firstBelow.before(order.querySelector("template").content.cloneNode(true));
    drawGauge(order.querySelector(".gauge.money"), spent, data.thousands);
    drawGauge(order.querySelector(".gauge.time"), timeUsed, data.thousands);
    order.querySelector(".fitting").textContent = order.dataset.fitting.replace("{count}", fitting).replace("{ranked}", ranked);
  });
})();
