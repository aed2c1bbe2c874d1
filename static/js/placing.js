// Each job, in order, takes the earliest free slot: collective/scheduling/plans/placing.py, step for step.
// `plan` comes from ballots.voting.cards.plan_for_browser. Returns each job's start and end, and why it waits.
// A job that is left out has no start, and the end that its costs count, which pushes its successors out too.
window.placeInOrder = function (plan, order) {
  "use strict";

  const CREWS = 0;
  const slots = {};
  const uses = plan.capacities.map(() => ({ starts: [], ends: [] }));
  const unspent = plan.funds.slice();

  // How many of the rising times have come by then.
  function passed(times, time) {
    let count = times.length;
    while (count && times[count - 1] > time) count -= 1;
    return count;
  }

  const insert = (times, time) => times.splice(passed(times, time), 0, time);

  function put(number, start, wait) {
    const job = plan.jobs[number];
    slots[number] = { start: start, end: start + job.duration, wait: wait };
    for (const resource of job.units) {
      insert(uses[resource].starts, start);
      insert(uses[resource].ends, start + job.duration);
    }
    for (let payday = passed(plan.paydays, start) - 1; payday < unspent.length; payday += 1) unspent[payday] -= job.price;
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
      for (const resource of job.units) {
        // More than `spare` units are busy from starts[i + spare] to ends[i], if that comes later.
        const { starts, ends } = uses[resource];
        const spare = plan.capacities[resource] - job.units.filter((other) => other === resource).length;
        const reason = resource === CREWS ? "crew" : "crew " + resource;
        for (let i = passed(ends, start); starts[i + spare] < start + job.duration; i += 1) {
          if (starts[i + spare] < ends[i]) notBefore(ends[i], reason);
        }
      }
      const pause = plan.breaks.find((time) => time > start);
      if (job.whole && start + job.duration > pause) notBefore(pause, "break");
    }
    if (plan.end === null || start + job.duration <= plan.end) put(number, start, wait);
    else slots[number] = { start: null, end: 2 * plan.end, wait: wait };
  }

  for (const number of Object.keys(plan.jobs)) if (plan.jobs[number].fixed !== null) put(number, plan.jobs[number].fixed, "fixed");
  for (const number of order) if (!slots[number]) placeJob(number);
  return slots;
};
