// Turns a chart of results/display/charts.py into Plotly's traces and layout. Its y axis counts pixels.
window.chartFigure = (function () {
  "use strict";

  const AXIS = 24;
  const ROW = 52;
  const BAR = 24;
  const NARROWEST_BAR = 18;
  const FONT_SIZE = 13;
  const PADDING = 6;
  const OPACITY = { faint: 0.3 };
  const PATTERN = { tied: ".", unranked: "/" };
  const ruler = document.createElement("canvas").getContext("2d");

  // Plotly reads tags and entities in any text that it is given.
  const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const widthOf = (text) => ruler.measureText(text).width;
  const barMiddle = (row) => AXIS + row * ROW + ROW - BAR / 2 - 3;
  const labelMiddle = (row) => AXIS + row * ROW + 14;

  function shortened(text, room) {
    if (widthOf(text) <= room) return text;
    const letters = Array.from(text);
    while (letters.length && widthOf(letters.join("") + "…") > room) letters.pop();
    return letters.join("").trim() + "…";
  }

  function readTheme(element) {
    const style = getComputedStyle(element);
    const theme = { font: style.fontFamily, jobs: [] };
    for (const name of ["ink", "muted", "line", "edge", "surface", "inset"]) {
      theme[name] = style.getPropertyValue("--" + name).trim();
    }
    const probe = element.appendChild(document.createElement("i"));
    for (let colour = 1; colour <= 12; colour++) {
      probe.className = "job-" + colour;
      theme.jobs[colour] = getComputedStyle(probe).getPropertyValue("--job").trim();
    }
    probe.remove();
    return theme;
  }

  function inkOn(colour) {
    const [red, green, blue] = colour.match(/\w\w/g).map((pair) => Math.pow(parseInt(pair, 16) / 255, 2.2));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 ? "#000" : "#fff";
  }

  // As much of "3 Name" as fits: the number alone still tells two jobs of one colour apart.
  function caption(bar, room) {
    if (bar.look === "range" || bar.look === "faint") return "";
    const number = bar.job ? String(bar.place) : "";
    if (room > 64) return shortened(`${number} ${bar.name}`.trim(), room - 2 * PADDING);
    return widthOf(number) + 3 <= room ? number : "";
  }

  function readBars(chart, theme) {
    const bars = [];
    chart.rows.forEach((row, index) => {
      for (const [job, start, end, look, name, tip] of row.bars) {
        const [colour, place] = chart.jobs[job] || [];
        const fill = job ? theme.jobs[colour] : theme.line;
        bars.push({ row: index, job, start, end, look, name, tip, place, fill });
      }
    });
    return bars;
  }

  function barTrace(bars, theme, scale) {
    // A range of no length, where all voters agree, must still be seen.
    const slack = (bar) => (bar.start === bar.end ? 10 / scale : 0);
    return {
      type: "bar", orientation: "h", width: BAR, hoverinfo: "none", customdata: bars,
      base: bars.map((bar) => bar.start - slack(bar)),
      x: bars.map((bar) => bar.end - bar.start + 2 * slack(bar)),
      y: bars.map((bar) => barMiddle(bar.row)),
      text: bars.map((bar) => literal(caption(bar, (bar.end - bar.start) * scale))),
      textposition: "inside", insidetextanchor: "middle", constraintext: "none", textangle: 0,
      insidetextfont: { color: bars.map((bar) => (bar.job ? inkOn(bar.fill) : theme.ink)) },
      marker: {
        color: bars.map((bar) => bar.fill),
        opacity: bars.map((bar) => OPACITY[bar.look] || 1),
        line: { color: theme.surface, width: bars.map((bar) => ((bar.end - bar.start) * scale > 4 ? 1 : 0)) },
        cornerradius: 3,
        pattern: {
          shape: bars.map((bar) => PATTERN[bar.look] || ""), size: 7, solidity: 0.25,
          bgcolor: bars.map((bar) => bar.fill), fgcolor: theme.surface,
        },
      },
    };
  }

  function markTrace(marks, theme) {
    return {
      type: "scatter", mode: "markers", hoverinfo: "none", customdata: marks, cliponaxis: false,
      x: marks.map((mark) => mark.end),
      y: marks.map((mark) => barMiddle(mark.row)),
      marker: { symbol: "diamond", size: 13, color: theme.ink, line: { color: theme.surface, width: 2 } },
    };
  }

  function textTrace(name, texts, side, font) {
    return {
      type: "scatter", mode: "text", name, hoverinfo: "skip", cliponaxis: false,
      x: texts.map((text) => text.x),
      y: texts.map((text) => text.y),
      text: texts.map((text) => literal(text.text)),
      textposition: "middle " + side, textfont: font,
    };
  }

  function fittingTicks(chart, scale) {
    const step = chart.ticks.length > 1 ? chart.ticks[1][0] * scale : Infinity;
    const every = Math.ceil((Math.max(...chart.ticks.map(([, label]) => widthOf(label))) + PADDING) / step) || 1;
    return chart.ticks.filter(([at, label], index) => index % every === 0 && widthOf(label) < (chart.total - at) * scale);
  }

  function figure(chart, element) {
    const theme = readTheme(element);
    ruler.font = `${FONT_SIZE}px ${theme.font}`;
    const bars = readBars(chart, theme);
    const marks = bars.filter((bar) => bar.look === "mark");
    const margin = { l: 0, r: marks.length ? 10 : 0, t: 0, b: 0 };
    const room = element.clientWidth - margin.r;
    const scale = room / chart.total;
    const ticks = fittingTicks(chart, scale);
    const inView = Math.min(room, element.parentNode.clientWidth);
    const labels = chart.rows.map((row, index) => {
      const text = shortened(row.label, (inView - widthOf(row.note) - 2 * PADDING) / (row.stressed ? 1.16 : 1));
      return { x: 0, y: labelMiddle(index), text };
    });
    const notes = chart.rows.map((row, index) => ({ x: inView / scale, y: labelMiddle(index), text: row.note }));
    const dates = ticks.map(([at, text]) => ({ x: at + 4 / scale, y: 9, text }));
    const axis = { fixedrange: true, showticklabels: false, zeroline: false };
    const height = heightOf(chart);
    return {
      data: [
        barTrace(bars.filter((bar) => bar.look !== "mark"), theme, scale),
        textTrace("labels", labels, "right", { color: theme.ink, weight: chart.rows.map((row) => (row.stressed ? 700 : 400)) }),
        textTrace("notes", notes, "left", { color: theme.muted }),
        textTrace("dates", dates, "right", { color: theme.muted, size: FONT_SIZE - 1 }),
        markTrace(marks, theme),
      ],
      layout: {
        width: element.clientWidth, height, margin, font: { family: theme.font, size: FONT_SIZE },
        paper_bgcolor: "transparent", plot_bgcolor: "transparent",
        // Without dragging or zooming, a finger or a wheel on the chart scrolls the page.
        barmode: "overlay", showlegend: false, dragmode: false, hovermode: "closest",
        xaxis: { ...axis, range: [0, chart.total], tickvals: ticks.map(([at]) => at), gridcolor: theme.line },
        yaxis: { ...axis, range: [height, 0], showgrid: false },
      },
      config: { displayModeBar: false, scrollZoom: false, doubleClick: false, showTips: false },
    };
  }

  function heightOf(chart) {
    return AXIS + chart.rows.length * ROW;
  }

  // Many jobs would be slivers on a phone, so the chart grows wider than its frame instead.
  function leastWidthOf(chart) {
    return NARROWEST_BAR * Math.max(...chart.rows.map((row) => row.bars.length));
  }

  return { figure, heightOf, leastWidthOf };
})();
