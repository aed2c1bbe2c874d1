// Each job, in order, takes the earliest free slot: collective/scheduling/plans/placing.py, step for step.
// `plan` comes from ballots.cards.plan_for_browser. Returns each job's start and end, and why it waits.
window.placeInOrder = function (plan, order) {
  "use strict";

  const slots = {};
  const starts = [];
  const ends = [];
  const unspent = plan.funds.slice();
  const rising = (a, b) => a - b;

  function put(number, start, wait) {
    const job = plan.jobs[number];
    slots[number] = { start: start, end: start + job.duration, wait: wait };
    starts.push(start);
    ends.push(start + job.duration);
    starts.sort(rising);
    ends.sort(rising);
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
    for (;;) {
      // Every crew is busy from the (i + crews)-th start to the (i + 1)-th end, if that comes later.
      for (let first = 0; first + plan.crews <= ends.length; first += 1) {
        const full = starts[first + plan.crews - 1];
        if (full >= start + job.duration) break;
        if (full < ends[first]) notBefore(ends[first], "crew");
      }
      const pause = plan.breaks.find((time) => time > start);
      if (!job.whole || !(start + job.duration > pause)) return put(number, start, wait);
      notBefore(pause, "break");
    }
  }

  for (const number of Object.keys(plan.jobs)) if (plan.jobs[number].fixed !== null) put(number, plan.jobs[number].fixed, "fixed");
  for (const number of order) if (!slots[number]) placeJob(number);
  return slots;
};
