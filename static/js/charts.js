// Draws each chart when it is about to be seen. Plotly's script is large, and is not fetched before that.
(function () {
  "use strict";

  const { plotly: plotlyUrl, styleIds } = document.currentScript.dataset;
  const pageLoaded = new Promise((resolve) => window.addEventListener("load", resolve));
  const chartOf = (figure) => JSON.parse(figure.querySelector("script").textContent);
  const pickerOf = (figure) => figure.querySelector(".picking select");
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  let plotly = null;
  let isPressed = false;

  function loadPlotly() {
    // Plotly adds <style> elements, which our security policy forbids, unless it finds their ids in use.
    for (const id of styleIds.split(" ")) document.head.append(element("meta", { id, className: "no-inline-styles" }));
    return new Promise((onload, onerror) => document.head.append(element("script", { src: plotlyUrl, onload, onerror })));
  }

  // Our own tip wraps to a phone's width, holds text only, and hangs below its bar, clear of the decided row.
  function showTip(plot, point) {
    hideTips();
    const bar = point.customdata;
    const figure = plot.closest(".gantt");
    const tip = figure.appendChild(element("p", { className: "chart-tip" }));
    tip.append(element("bdi", { textContent: bar.name }), bar.tip);
    const [frame, box] = [figure.getBoundingClientRect(), plot.getBoundingClientRect()];
    const middle = box.left - frame.left + point.xaxis.l2p((bar.start + bar.end) / 2);
    const below = Math.max(box.top + bar.y + 14, figure.querySelector(".pinned").getBoundingClientRect().bottom + 4);
    tip.style.left = Math.max(0, Math.min(middle - tip.offsetWidth / 2, frame.width - tip.offsetWidth)) + "px";
    tip.style.top = below - frame.top + "px";
  }

  function hideTips() {
    document.querySelectorAll(".chart-tip").forEach((tip) => tip.remove());
  }

  // Plotly reports a finger's tap twice: once as a touch, and once as the mouse click that stands for it.
  function tap(plot, point) {
    if (!isPressed) return;
    isPressed = false;
    const picker = pickerOf(plot.closest(".gantt"));
    if (!picker || !point.customdata.job) return showTip(plot, point);
    picker.value = picker.value === String(point.customdata.job) ? "" : point.customdata.job;
    picker.dispatchEvent(new Event("change", { bubbles: true }));
  }

  // What the light says in colour, each strip also says in words.
  function describePicked(figure, chart, picked) {
    figure.querySelectorAll(".picked").forEach((words, index) => {
      const { bars, undated } = chart.rows[index];
      const bar = picked && bars.find(([, , , , job]) => job === picked);
      const reason = Object.keys(undated).find((key) => undated[key].includes(picked));
      words.textContent = bar ? bar[3] : picked ? reason || pickerOf(figure).dataset.unranked : "";
    });
  }

  async function draw(figure) {
    const chart = chartOf(figure);
    const picked = Number(pickerOf(figure) && pickerOf(figure).value);
    hideTips();
    describePicked(figure, chart, picked);
    for (const plot of figure.querySelectorAll(".plot")) {
      if (!plot.parentNode.clientWidth) continue;
      const isNew = !plot.data;
      await Plotly.react(plot, chartFigure(chart, plot.parentNode, picked));
      plot.dataset.drawn = "";
      if (!isNew) continue;
      plot.on("plotly_hover", (event) => showTip(plot, event.points[0]));
      plot.on("plotly_click", (event) => tap(plot, event.points[0]));
      plot.on("plotly_unhover", hideTips);
    }
  }

  function showTableInstead(figure) {
    figure.querySelector(".drawing").hidden = true;
    figure.querySelector(".as-table").open = true;
    plotly = null;
  }

  // It fires at once for each new chart, and again whenever names wrap differently.
  const resized = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.isConnected) requestAnimationFrame(() => draw(target.closest(".gantt")));
      else resized.unobserve(target);
    }
  });

  const approaching = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      approaching.unobserve(target);
      plotly = plotly || pageLoaded.then(loadPlotly);
      plotly.then(() => resized.observe(target), () => showTableInstead(target.closest(".gantt")));
    }
  }, { rootMargin: "200px" });

  function watch() {
    document.querySelectorAll(".drawing > .canvas:not([data-watched])").forEach((canvas) => {
      canvas.dataset.watched = "";
      approaching.observe(canvas);
    });
  }

  const drawn = () => Array.from(document.querySelectorAll(".gantt")).filter((figure) => figure.querySelector("[data-drawn]"));
  window.matchMedia("(prefers-color-scheme: dark)").addListener(() => drawn().forEach(draw));
  window.addEventListener("beforeprint", () => document.querySelectorAll(".as-table").forEach((table) => (table.open = true)));
  document.addEventListener("change", (event) => drawn().filter((figure) => figure.contains(event.target)).forEach(draw));
  document.addEventListener("keydown", (event) => event.key === "Escape" && hideTips());
  document.addEventListener("pointerdown", (event) => {
    isPressed = true;
    if (!event.target.closest(".plot")) hideTips();
  });
  document.addEventListener("htmx:beforeCleanupElement", (event) => event.target.data && event.target.layout && Plotly.purge(event.target));
  document.addEventListener("htmx:afterSettle", watch);
  watch();
})();
