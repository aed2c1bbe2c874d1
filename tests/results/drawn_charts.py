"""Reads a chart as the browser has drawn it."""

_READ = """figure => [...figure.querySelectorAll(".row")].map((row) => {
  const plot = row.parentNode.querySelector(".plot");
  const track = row.querySelector(".track-of").getBoundingClientRect();
  const isInside = (box) => track.top <= box.top + 1 && box.bottom - 1 <= track.bottom;
  const bars = [...plot.querySelectorAll(".barlayer .point > path")].map((path, index) => {
    const { name, look } = plot.data[0].customdata[index], box = path.getBoundingClientRect();
    const [left, width] = [(box.left - track.left) / track.width, box.width / track.width];
    return isInside(box) && { name, look, left, width, top: box.top, fill: path.style.fill };
  });
  const texts = [...plot.querySelectorAll(".scatterlayer text")];
  const labels = texts.filter((text) => isInside(text.getBoundingClientRect()));
  return {
    name: row.querySelector("bdi").textContent,
    bars: bars.filter(Boolean).sort((one, other) => one.left - other.left),
    gap: labels.map((label) => label.textContent).join(),
  };
})"""


def drawn_rows(page, chart="gantt"):
    """Each row's name, the bars that lie in its track, and the label of its gap.

    A bar has name, look, fill and top, and left and width as shares of the track.
    """
    canvas = page.locator(f"#{chart} .drawing > .canvas")
    canvas.scroll_into_view_if_needed()
    canvas.locator(".plot[data-drawn]").wait_for(timeout=90_000)
    return page.locator(f"#{chart}").evaluate(_READ)


def drawn_gantt(page, chart="gantt"):
    return [(row["name"], [bar["name"] for bar in row["bars"]]) for row in drawn_rows(page, chart)]
