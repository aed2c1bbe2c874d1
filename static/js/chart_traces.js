// Turns a chart of results/charts/chart.py into Plotly's traces and layout. The y axis counts pixels, so
// that each row's bars fall in the track that the page has left beside or below its name.
window.chartFigure = (function () {
  "use strict";

  const FONT_SIZE = 12;
  const THICKNESS = { outlined: 20, solid: 12, expected: 12, range: 16, faint: 16 };
  const PATTERN = { expected: "/", tied: "/" };
  const CAPTIONED = ["shaded", "unranked", "left-out"];
  const CLEAR = "rgba(0,0,0,0)";
  const GAP_ROOM = 19;
  const ruler = document.createElement("canvas").getContext("2d");

  // Plotly reads tags and entities in any text that it is given.
  const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const widthOf = (text) => ruler.measureText(text).width;

  function shortened(text, room) {
    if (widthOf(text) <= room) return text;
    const letters = Array.from(text);
    while (letters.length && widthOf(letters.join("") + "…") > room) letters.pop();
    return letters.length < 4 ? "" : letters.join("").trim() + "…";
  }

  function readTheme(element) {
    const style = getComputedStyle(element);
    const token = (name) => style.getPropertyValue("--" + name).trim();
    const theme = { font: style.fontFamily, shades: [0, 1, 2, 3, 4].map((step) => channelsOf(token("shade-" + step))) };
    for (const name of ["ink", "muted", "line", "surface", "inset", "bar", "later", "sooner", "danger"]) theme[name] = token(name);
    return theme;
  }

  function channelsOf(colour) {
    return colour.match(/\w\w/g).map((pair) => parseInt(pair, 16));
  }

  function shadeAt(share, shades) {
    const along = share * (shades.length - 1);
    const step = Math.min(Math.floor(along), shades.length - 2);
    const mixed = shades[step].map((channel, index) => Math.round(channel + (shades[step + 1][index] - channel) * (along - step)));
    return "#" + mixed.map((channel) => channel.toString(16).padStart(2, "0")).join("");
  }

  function inkOn(colour) {
    const [red, green, blue] = channelsOf(colour).map((channel) => Math.pow(channel / 255, 2.2));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 ? "#000" : "#fff";
  }

  function readTracks(chart, canvas) {
    const frame = canvas.getBoundingClientRect();
    return Array.from(canvas.querySelectorAll("[data-row]"), (element) => {
      const box = element.getBoundingClientRect();
      const row = chart.rows[element.dataset.row];
      const top = box.top - frame.top;
      const middle = top + (box.height - (row.gap ? GAP_ROOM - 1 : 0)) / 2;
      return { row, top, middle, height: box.height, leastHeight: parseFloat(getComputedStyle(element).minHeight), left: box.left - frame.left };
    });
  }

  function readBars(chart, tracks, theme, picked) {
    const names = new Map([...chart.jobs, ...chart.leftOut]);
    const order = chart.jobs.map(([job]) => job);
    const strip = tracks[0].leastHeight - 8;
    return tracks.flatMap((track) => track.row.bars.map(([start, end, look, tip, job, crew]) => {
      const bar = { start, end, look, tip, job, row: track.row.name, name: track.row.name, y: track.middle, thickness: THICKNESS[look], fill: theme.bar };
      const thickness = Math.min(24, strip / chart.crews);
      if (look === "unranked") return { ...bar, name: tip, tip: "", thickness: thickness * chart.crews, fill: theme.inset };
      if (!job) return bar;
      const y = track.middle + (crew - (chart.crews + 1) / 2) * thickness;
      const grey = picked && job !== picked;
      const shade = look === "left-out" ? theme.inset : shadeAt(order.indexOf(job) / Math.max(order.length - 1, 1), theme.shades);
      const fill = picked ? (grey ? theme.line : theme.bar) : shade;
      return { ...bar, name: names.get(job), y, thickness, fill };
    }));
  }

  function barTrace(bars, theme, scale) {
    // A range of no length, where all voters agree, and a very short item must still be seen.
    const slack = (bar) => Math.max(0, (bar.start === bar.end ? 10 : 1.5) / scale - (bar.end - bar.start) / 2);
    const caption = (bar) => (CAPTIONED.includes(bar.look) && bar.thickness >= 13 ? shortened(bar.name, (bar.end - bar.start) * scale - 8) : "");
    const isOutline = (bar) => bar.look === "outlined";
    return {
      type: "bar", name: "bars", orientation: "h", hoverinfo: "none", customdata: bars,
      base: bars.map((bar) => bar.start - slack(bar)),
      x: bars.map((bar) => bar.end - bar.start + 2 * slack(bar)),
      y: bars.map((bar) => bar.y),
      width: bars.map((bar) => bar.thickness),
      text: bars.map((bar) => literal(caption(bar))),
      textposition: "inside", insidetextanchor: "middle", constraintext: "none", textangle: 0,
      insidetextfont: { size: FONT_SIZE - 1, color: bars.map((bar) => (bar.fill === theme.inset || bar.fill === theme.line ? theme.muted : inkOn(bar.fill))) },
      marker: {
        color: bars.map((bar) => (isOutline(bar) ? CLEAR : bar.fill)),
        opacity: bars.map((bar) => (bar.look === "faint" ? 0.3 : 1)),
        line: {
          color: bars.map((bar) => (isOutline(bar) ? theme.ink : bar.look === "left-out" ? theme.muted : bar.job ? theme.surface : bar.fill)),
          width: bars.map((bar) => (isOutline(bar) ? 1.5 : bar.job && (bar.end - bar.start) * scale < 4 ? 0 : 1)),
        },
        cornerradius: 3,
        pattern: {
          shape: bars.map((bar) => PATTERN[bar.look] || ""), size: 6, solidity: 0.55,
          bgcolor: bars.map((bar) => bar.fill), fgcolor: theme.surface,
        },
      },
    };
  }

  function markTrace(marks, theme) {
    return {
      type: "scatter", name: "marks", mode: "markers", hoverinfo: "none", customdata: marks, cliponaxis: false,
      x: marks.map((mark) => mark.end), y: marks.map((mark) => mark.y),
      marker: { symbol: "diamond", size: 13, color: theme.ink, line: { color: theme.surface, width: 2 } },
    };
  }

  // Each line is a list of [x, y].
  function lineTrace(name, lines, line) {
    const points = lines.flatMap((one) => [...one, [null, null]]);
    return { type: "scatter", name, mode: "lines", hoverinfo: "skip", line, x: points.map(([x]) => x), y: points.map(([, y]) => y) };
  }

  // On its arrow if that is long enough, or else beside it. A gap of nothing has its label under the bar's end.
  function labelMiddle(start, end, width, total) {
    const [left, right] = [Math.min(start, end), Math.max(start, end)];
    const inFrame = (x) => Math.min(Math.max(x, width / 2), total - width / 2);
    if (start === end) return inFrame(end - width / 2);
    const spots = [[(right - left) / 1.25, (left + right) / 2], [total - right, right + width / 2], [left, left - width / 2]];
    const roomiest = spots.reduce((best, spot) => (spot[0] > best[0] ? spot : best));
    return inFrame((spots.find(([room]) => room >= width) || roomiest)[1]);
  }

  // An arrow runs under the bars, from the outline's end to the solid bar's.
  function gapTraces(name, tracks, colour, total, scale) {
    const gaps = tracks.map(({ row: { gap: [start, end, label] }, middle }) => {
      const width = (start === end ? widthOf(label) : widthOf(label) * 1.08 + 12) / scale;
      return { start, end, label, x: labelMiddle(start, end, width, total), y: middle + GAP_ROOM + 1 };
    });
    const arrows = gaps.filter((gap) => gap.start !== gap.end);
    const common = { type: "scatter", hoverinfo: "skip", cliponaxis: false };
    return [
      lineTrace(name, arrows.map(({ start, end, y }) => [[start, y - 10], [start, y], [end, y]]), { color: colour, width: 1.5 }),
      {
        ...common, name: name + " heads", mode: "markers", y: arrows.map((gap) => gap.y),
        x: arrows.map((gap) => gap.end - (Math.sign(gap.end - gap.start) * 4) / scale),
        marker: { color: colour, size: 8, symbol: name === "later" ? "triangle-right" : "triangle-left" },
      },
      {
        ...common, name: name + " labels", mode: "text", textposition: "middle center", textfont: { color: colour, weight: name === "same" ? 400 : 600 },
        x: gaps.map((gap) => gap.x), y: gaps.map((gap) => gap.y), text: gaps.map((gap) => literal(gap.label)),
      },
    ];
  }

  return function (chart, canvas, picked) {
    const theme = readTheme(canvas);
    ruler.font = `${FONT_SIZE}px ${theme.font}`;
    const tracks = readTracks(chart, canvas);
    const { width, height } = canvas.getBoundingClientRect();
    const scale = (width - tracks[0].left - 1) / chart.total; // A pixel is left for the last outline.
    const bars = readBars(chart, tracks, theme, picked);
    const upright = (x) => tracks.map((track) => [[x, track.top], [x, track.top + track.height]]);
    const moved = (sign) => tracks.filter(({ row }) => row.gap && Math.sign(row.gap[1] - row.gap[0]) === sign);
    const axis = { fixedrange: true, visible: false };
    return {
      data: [
        barTrace(bars.filter((bar) => bar.look !== "mark"), theme, scale),
        markTrace(bars.filter((bar) => bar.look === "mark"), theme),
        lineTrace("today", chart.today === null ? [] : upright(chart.today), { color: theme.danger, width: 2 }),
        ...gapTraces("later", moved(1), theme.later, chart.total, scale),
        ...gapTraces("sooner", moved(-1), theme.sooner, chart.total, scale),
        ...gapTraces("same", moved(0), theme.muted, chart.total, scale),
      ],
      layout: {
        width, height, margin: { l: 0, r: 0, t: 0, b: 0 }, font: { family: theme.font, size: FONT_SIZE },
        paper_bgcolor: CLEAR, plot_bgcolor: CLEAR,
        // Without dragging or zooming, a finger or a wheel on the chart scrolls the page.
        barmode: "overlay", showlegend: false, dragmode: false, hovermode: "closest",
        xaxis: { ...axis, range: [-tracks[0].left / scale, chart.total + 1 / scale] },
        yaxis: { ...axis, range: [height, 0] },
        shapes: [{
          type: "path", layer: "below", line: { color: theme.line, width: 1 },
          path: chart.ticks.flatMap(upright).map(([from, to]) => `M${from}L${to}`).join(""),
        }],
      },
      config: { displayModeBar: false, scrollZoom: false, doubleClick: false, showTips: false },
    };
  };
})();
