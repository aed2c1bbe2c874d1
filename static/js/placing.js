// Each job, in order, takes the earliest free slot: collective/scheduling/plans/placing.py, step for step.
// `plan` comes from ballots.voting.cards.plan_for_browser. Returns each job's start and end, and why it waits.
window.placeInOrder = function (plan, order) {
  "use strict";

  const slots = {};
  const uses = plan.capacities.map(() => ({ starts: [], ends: [] }));
  const unspent = plan.funds.slice();
  const rising = (a, b) => a - b;

  function put(number, start, wait) {
    const job = plan.jobs[number];
    slots[number] = { start: start, end: start + job.duration, wait: wait };
    uses.forEach((use, resource) => {
      const units = Array(job.demands[resource]);
      use.starts = use.starts.concat(units.fill(start)).sort(rising);
      use.ends = use.ends.concat(units.fill(start + job.duration)).sort(rising);
    });
    unspent.forEach((_, payday) => {
      if (!(plan.paydays[payday + 1] <= start)) unspent[payday] -= job.price;
    });
  }

  function placeJob(number) {
    const job = plan.jobs[number];
    let start = 0;
    let wait = "";
    function notBefore(time, reason) {
      if (time > start) [start, wait] = [time, reason];
    }

    notBefore(job.earliest, "earliest " + number);
    for (const first of job.needs) if (slots[first]) notBefore(slots[first].end, "prerequisite " + first);
    if (job.price) {
      let payday = unspent.length - 1;
      while (payday && unspent[payday - 1] >= job.price) payday -= 1;
      notBefore(plan.paydays[payday], "budget " + plan.paydays[payday]);
    }
    for (let tried = -1; tried < start; ) {
      tried = start;
      uses.forEach(({ starts, ends }, resource) => {
        // More than `spare` units are busy from starts[i + spare] to ends[i], if that comes later.
        const spare = job.demands[resource] ? plan.capacities[resource] - job.demands[resource] : Infinity;
        for (let i = 0; starts[i + spare] < start + job.duration; i += 1) if (starts[i + spare] < ends[i]) notBefore(ends[i], "crew");
      });
      const pause = plan.breaks.find((time) => time > start);
      if (job.whole && start + job.duration > pause) notBefore(pause, "break");
    }
    put(number, start, wait);
  }

  for (const number of Object.keys(plan.jobs)) if (plan.jobs[number].fixed !== null) put(number, plan.jobs[number].fixed, "fixed");
  for (const number of order) if (!slots[number]) placeJob(number);
  return slots;
};
