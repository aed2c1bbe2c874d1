// Draws the dashboard's charts, once the text is there and Plotly has arrived, and keeps its tab bar in view.
(function () {
  "use strict";

  const plotlyAddress = document.currentScript.dataset.plotly;
  const pageLoaded = new Promise((resolve) => window.addEventListener("load", resolve));
  const chartOf = (plot) => JSON.parse(plot.closest(".chart").querySelector("script").textContent);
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
    const bar = point.customdata;
    const tip = Object.assign(document.createElement("p"), { className: "tip" });
    tip.append(Object.assign(document.createElement("strong"), { textContent: bar.name }), bar.tip);
    const chart = plot.closest(".chart");
    chart.appendChild(tip);
    const middle = plot.offsetLeft - plot.parentNode.scrollLeft + point.xaxis.l2p((bar.start + bar.end) / 2);
    tip.style.left = Math.max(0, Math.min(middle - tip.offsetWidth / 2, chart.clientWidth - tip.offsetWidth)) + "px";
    tip.style.top = plot.offsetTop + point.yaxis.l2p(point.y) - tip.offsetHeight - 16 + "px";
    // The same job stands out in every row.
    plot.querySelectorAll(".barlayer .point").forEach((other, index) => {
      other.classList.toggle("dimmed", plot.data[0].customdata[index].job !== bar.job);
    });
  }

  function hideTips() {
    document.querySelectorAll(".chart .tip").forEach((tip) => tip.remove());
    document.querySelectorAll(".plot .dimmed").forEach((bar) => bar.classList.remove("dimmed"));
  }

  async function draw(plot) {
    const isNew = !plot.data;
    await Plotly.react(plot, chartFigure.figure(chartOf(plot), plot));
    // With a view box, paper of any width can scale the drawing.
    plot.querySelectorAll(".main-svg").forEach((svg) => svg.setAttribute("viewBox", `0 0 ${plot.layout.width} ${plot.layout.height}`));
    const overflows = plot.clientWidth > plot.parentNode.clientWidth;
    plot.parentNode.tabIndex = overflows ? 0 : -1;
    plot.closest(".chart").querySelector(".sideways").hidden = !overflows;
    plot.dataset.drawn = "";
    if (!isNew) return;
    plot.on("plotly_hover", (event) => showTip(plot, event));
    plot.on("plotly_click", (event) => showTip(plot, event));
    plot.on("plotly_unhover", hideTips);
  }

  function showTableInstead(plot) {
    plot.parentNode.hidden = true;
    plot.closest(".chart").querySelector("details").open = true;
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
      const chart = chartOf(plot);
      plot.style.height = chartFigure.heightOf(chart) + "px";
      plot.style.minWidth = chartFigure.leastWidthOf(chart) + "px";
      plotly = plotly || pageLoaded.then(loadPlotly);
      plotly.then(() => plot.isConnected && draw(plot), () => showTableInstead(plot));
    }
  }

  function redraw(isStale) {
    hideTips();
    Array.from(allPlots()).filter((plot) => plot.data && isStale(plot)).forEach(draw);
  }

  // A pager's link is replaced along with its page, and a keyboard must not start again from the top.
  function keepFocus(event) {
    if (!event.detail.boosted || document.activeElement !== document.body) return;
    event.target.tabIndex = -1;
    event.target.focus({ preventScroll: true });
  }

  window.addEventListener("resize", () => redraw((plot) => plot.clientWidth !== plot.layout.width));
  window.matchMedia("(prefers-color-scheme: dark)").addListener(() => redraw(() => true));
  // The back button must ask the server again: the page may hold a ballot that was forgotten since.
  window.addEventListener("pageshow", (event) => event.persisted && window.location.reload());
  document.addEventListener("keydown", (event) => event.key === "Escape" && hideTips());
  document.addEventListener("pointerdown", (event) => event.target.closest(".plot") || hideTips());
  document.addEventListener("htmx:beforeCleanupElement", (event) => event.target.data && event.target.layout && Plotly.purge(event.target));
  document.addEventListener("htmx:afterSwap", prepare);
  document.addEventListener("htmx:afterSwap", keepFocus);
  prepare();
})();
