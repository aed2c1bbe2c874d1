"""Reads a chart as the browser has drawn it."""

_READ = """plot => {
  const middle = (node) => { const box = node.getBoundingClientRect(); return box.top + box.height / 2; };
  const labels = [...plot.querySelector(".scatterlayer .trace").querySelectorAll("text")];
  const bars = [...plot.querySelectorAll(".barlayer .point")].map((point, index) => {
    const path = point.querySelector("path"), box = path.getBoundingClientRect();
    const row = labels.filter((label) => middle(label) < middle(path)).length - 1;
    const left = box.left - plot.getBoundingClientRect().left;
    const name = plot.data[0].customdata[index].name;
    return { row, left, width: box.width, fill: path.style.fill, name };
  });
  return labels.map((label, row) => [
    label.textContent, bars.filter((bar) => bar.row === row).sort((one, other) => one.left - other.left),
  ]);
}"""


def drawn_bars(page, chart="gantt"):
    """[(row label, [bar])], top to bottom and left to right. A bar has name, left, width and fill."""
    plot = page.locator(f"#{chart} .plot[data-drawn]")
    plot.wait_for(timeout=90_000)
    return [tuple(row) for row in plot.evaluate(_READ)]


def drawn_gantt(page, chart="gantt"):
    return [(label, [bar["name"] for bar in bars]) for label, bars in drawn_bars(page, chart)]
