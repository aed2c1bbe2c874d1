// Draws the dashboard's charts, once the text is there and Plotly has arrived, and keeps its tab bar in view.
(function () {
  "use strict";

  const plotlyAddress = document.currentScript.dataset.plotly;
  const pageLoaded = new Promise((resolve) => window.addEventListener("load", resolve));
  const chartOf = (plot) => JSON.parse(plot.parentNode.querySelector("script").textContent);
  const allPlots = () => document.querySelectorAll(".chart .plot");
  let plotly = null;

  function loadPlotly() {
    return new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: plotlyAddress, onload: resolve, onerror: reject });
      document.head.appendChild(script);
    });
  }

  // Our own tip wraps to a phone's width, and holds text only.
  function showTip(plot, event) {
    hideTips();
    const point = event.points[0];
    const tip = Object.assign(document.createElement("p"), { className: "tip" });
    tip.append(Object.assign(document.createElement("strong"), { textContent: point.customdata.name }), point.customdata.tip);
    plot.parentNode.appendChild(tip);
    const middle = plot.offsetLeft + point.xaxis.l2p((point.customdata.start + point.customdata.end) / 2);
    tip.style.left = Math.max(0, Math.min(middle - tip.offsetWidth / 2, plot.parentNode.clientWidth - tip.offsetWidth)) + "px";
    tip.style.top = plot.offsetTop + point.yaxis.l2p(point.y) - tip.offsetHeight - 16 + "px";
  }

  function hideTips() {
    document.querySelectorAll(".chart .tip").forEach((tip) => tip.remove());
  }

  async function draw(plot) {
    const isNew = !plot.data;
    await Plotly.react(plot, chartFigure.figure(chartOf(plot), plot));
    // With a view box, paper of any width can scale the drawing.
    plot.querySelectorAll(".main-svg").forEach((svg) => svg.setAttribute("viewBox", `0 0 ${plot.layout.width} ${plot.layout.height}`));
    plot.dataset.drawn = "";
    if (!isNew) return;
    plot.on("plotly_hover", (event) => showTip(plot, event));
    plot.on("plotly_click", (event) => showTip(plot, event));
    plot.on("plotly_unhover", hideTips);
  }

  function showTableInstead(plot) {
    plot.hidden = true;
    plot.parentNode.querySelector("details").open = true;
    plotly = null;
  }

  function prepare() {
    const tab = document.querySelector(".strip [aria-current]");
    if (tab && !tab.dataset.seen) {
      tab.parentNode.scrollLeft = tab.offsetLeft - (tab.parentNode.clientWidth - tab.offsetWidth) / 2;
      tab.dataset.seen = "1";
    }
    document.querySelectorAll(".languages [name=next]").forEach((next) => (next.value = location.pathname + location.search));
    for (const plot of allPlots()) {
      if (plot.style.height) continue;
      plot.style.height = chartFigure.heightOf(chartOf(plot)) + "px";
      plotly = plotly || pageLoaded.then(loadPlotly);
      plotly.then(() => plot.isConnected && draw(plot), () => showTableInstead(plot));
    }
  }

  function redraw(isStale) {
    hideTips();
    Array.from(allPlots()).filter((plot) => plot.data && isStale(plot)).forEach(draw);
  }

  window.addEventListener("resize", () => redraw((plot) => plot.clientWidth !== plot.layout.width));
  window.matchMedia("(prefers-color-scheme: dark)").addListener(() => redraw(() => true));
  // The back button must ask the server again: the page may hold a ballot that was forgotten since.
  window.addEventListener("pageshow", (event) => event.persisted && window.location.reload());
  document.addEventListener("keydown", (event) => event.key === "Escape" && hideTips());
  document.addEventListener("pointerdown", (event) => event.target.closest(".plot") || hideTips());
  document.addEventListener("htmx:beforeCleanupElement", (event) => event.target.data && event.target.layout && Plotly.purge(event.target));
  document.addEventListener("htmx:afterSwap", prepare);
  prepare();
})();
