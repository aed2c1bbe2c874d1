from datetime import time

import pytest
from playwright.sync_api import expect

from ballots.setup.lifecycle.actions import close_consultation
from results.explanations import explainer, work
from tests import making, towns
from tests.ballots.voting.dragging import Finger, drag_with_mouse, names_on
from tests.browsing import PHONE, accessibility_faults, printed_pages, scrolls_sideways
from tests.results.counted import (
    JOBS,
    PAGES,
    TABS,
    explain,
    mixed_ballots,
    publish,
    published,
    result_of,
    url,
    with_ballots,
)
from tests.results.dashboard.by_hand import Vote, day, percent
from tests.results.drawn_charts import drawn_gantt, drawn_rows

AWKWARD = {"<b>x</b>": 7, "=1+1": 5, "a;b, c &amp; %{x}": 1, "$x$ </script>": 3, "Unbroken" * 20: 4}
BALLOTS = mixed_ballots(8)


class QuickExplainer(explainer.Explainer):
    """How a page looks does not depend on how good the schedules behind it are."""

    def _solved(self, profile, seconds=0, rule="", start=None):
        return super()._solved(profile, 0.02, rule, start)


def open_tab(page, route):
    page.locator(f"#tab-{route}").click()
    expect(page.locator(f"#tab-{route}")).to_have_attribute("aria-current", "page")


def come_back(page, live_server, key):
    page.context.add_cookies([{"name": "ballot", "value": key, "url": live_server.url}])


def is_on_screen(page, locator):
    box, screen = locator.bounding_box(), page.viewport_size
    return min(box["x"], box["y"]) >= 0 and all(
        box[at] + box[size] <= screen[size] for at, size in (("x", "width"), ("y", "height"))
    )


def test_the_baseline_chart_is_drawn_to_scale_and_names_stay_text(new_page, owner):
    consultation = with_ballots(owner, [[3, 4, 5, 2, 1]] * 9, AWKWARD, min_ranked=1)
    key = making.vote(consultation, [1, 2])
    publish(consultation, owner, explained=False)
    page, names = new_page(), list(AWKWARD)
    page.goto(url("results-mine", consultation))
    page.get_by_label("Private key").fill(key)
    page.get_by_role("button", name="Open my ballot").click()
    rows = drawn_rows(page)
    assert [(row["name"], row["gap"]) for row in rows] == [
        *zip(names, ["13 weeks later", "1 week later", "", "", ""], strict=True)
    ]
    weeks = [
        (bar["look"], round(20 * bar["left"], 1), round(20 * bar["width"], 1)) for bar in rows[0]["bars"]
    ]
    assert weeks == [("outlined", 0, 7), ("solid", 13, 7)]
    page.locator("#gantt .barlayer .point").nth(1).hover(force=True)
    expect(page.locator(".chart-tip")).to_have_text(f"<b>x</b>Decided: {day(13, 0)} – {day(20)}")
    page.keyboard.press("Escape")
    expect(page.locator(".chart-tip")).to_have_count(0)
    open_tab(page, "results")
    decided, own = [names[job - 1] for job in (3, 4, 5, 2, 1)], [*names[:2], "3 items not ranked"]
    assert drawn_gantt(page) == [("Decided", decided), ("You", own), (names[2], decided), (names[0], own)]
    assert {"<b>x</b>", "=1+1"} <= set(page.locator("#gantt .bartext").all_text_contents())


def test_the_town_on_a_phone(new_page, owner, live_server, monkeypatch):
    monkeypatch.setattr(work, "Explainer", QuickExplainer)
    town, page = towns.town(owner, "explained", voters=120), new_page(**PHONE)
    come_back(page, live_server, town.keys[0])
    page.goto(url("results", town), wait_until="networkidle")
    assert page.evaluate("typeof Plotly") == "undefined"
    for route in reversed(TABS):
        open_tab(page, route)
        tabs = page.locator(".tabs a").all()
        assert len(tabs) == 4 and all(is_on_screen(page, part) for part in [*tabs, page.locator(".answer")])

    page.get_by_role("link", name="See every group").click()
    decided = drawn_rows(page)[0]["bars"]
    assert (len({bar["fill"] for bar in decided}), len({bar["top"] for bar in decided})) == (14, 2)
    page.locator("#gantt .row").nth(7).evaluate("row => row.scrollIntoView()")
    assert is_on_screen(page, page.locator("#gantt .pinned"))
    box = page.locator("#gantt .pinned .barlayer .point").last.bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.get_by_label("Light up")).to_have_value(str(town.result.order[-1]))
    picked = town.result.timetable().slots[-1].job.name
    expect(page.locator("#gantt .picked").last).not_to_be_empty()
    page.wait_for_function(
        "() => [...document.querySelectorAll('#gantt .plot')]"
        ".every(plot => new Set(plot.data[0].marker.color).size <= 3)"
    )
    bars = [bar for row in drawn_rows(page) for bar in row["bars"] if bar["look"] == "shaded"]
    lit, grey = (
        {bar["fill"] for bar in bars if (bar["name"] == picked) == wanted} for wanted in (True, False)
    )
    assert len(lit) == len(grey) == 1 and lit != grey

    page.locator("#gantt .row").nth(2).evaluate("row => row.scrollIntoView()")
    start, finger = page.evaluate("scrollY"), Finger(page)
    finger.press(180, 650)
    finger.slide_to(350)
    finger.lift()
    page.wait_for_function("start => scrollY > start + 200", arg=start)
    page.get_by_role("link", name="Compare").nth(3).press("Enter")
    page.wait_for_url("**ballot=*")
    assert len(drawn_rows(page)) == 14

    for paper in ("A4", "Letter"):
        page.goto(url("results-print", town))
        first, second = printed_pages(page, paper)
        assert "Jan 2028" in first and all(job["name"] in first for job in towns.WORKS)
        assert "What people wanted" in second and "With a third crew" in second


@pytest.mark.parametrize("options", [PHONE | {"color_scheme": "dark"}, {}], ids=["dark phone", "desktop"])
def test_every_page_is_accessible_and_tabs_load_in_place(new_page, owner, live_server, options):
    hall = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(17), "min_ranked": 1}
    consultation = with_ballots(owner, BALLOTS, AWKWARD, rule="pta-copeland", crews=3, **hall)
    page = new_page(owner, **options)
    come_back(page, live_server, making.vote(consultation, [1, 2]))
    publish(consultation, owner)
    for route in ["results-embed", *reversed(PAGES)]:
        if route in TABS:
            open_tab(page, route)
        else:
            page.goto(url(route, consultation))
            page.evaluate("window.stayed = true")
        assert page.url.endswith(url(route, consultation))
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert (route, accessibility_faults(page), scrolls_sideways(page)) == (route, [], False)
    assert page.evaluate("window.stayed && document.activeElement.id") == "tab-results"
    page.go_back()
    expect(page.locator(".answer")).to_contain_text("Your first choice")


def test_sorting_paging_asking_and_dragging(new_page, owner):
    ballots = mixed_ballots(40)
    consultation = published(owner, ballots)
    vote, names, page = Vote(JOBS.values(), ballots), list(JOBS), new_page()
    best = vote.best()
    page.goto(url("results-voters", consultation))
    page.get_by_role("link", name="Worst off").click()
    expect(page.locator("#sort-worst")).to_have_attribute("aria-current", "true")
    worst = ballots[vote.delays(best).index(max(vote.delays(best)))]
    assert drawn_gantt(page)[1][1][0] in [names[job - 1] for job in worst[0]]
    page.get_by_role("link", name="Next").press("Enter")
    expect(page.locator("#ballots")).to_contain_text("Page 2 of 2")
    expect(page.locator("#ballots")).to_be_focused()
    open_tab(page, "results-why")
    for job in (best[0], best[-1]):
        page.get_by_label("Ask about").select_option(str(job))
        page.wait_for_url(f"**/?job={job}")
        expect(page.locator(".answer")).to_contain_text(names[job - 1])
    assert drawn_rows(page)[0]["name"] == names[best[-1] - 1]
    page.get_by_role("link", name="Try an order of your own").click()
    page.wait_for_url("**/what-if/")
    for _ in range(2):
        page.evaluate("scrollTo(0, 0)")
        drag_with_mouse(page, names_on(page)[-1], 0)
        order = [names.index(name) + 1 for name in names_on(page)]
        rise = percent(sum(vote.delays(order)) - sum(vote.delays(best)), sum(vote.delays(best)))
        expect(page.locator("#score")).to_contain_text(f"wait {rise} longer")
        assert [row["name"] for row in drawn_rows(page, "tried")] == names_on(page)


def test_pages_follow_the_worker(new_page, owner):
    consultation = with_ballots(owner, BALLOTS)
    close_consultation(consultation, owner)
    panel, preview = new_page(owner), new_page(owner)
    panel.goto(url("manage", consultation))
    preview.goto(url("results-fairness", consultation))
    expect(preview.get_by_text("Waiting to start…")).to_be_visible()
    making.run_worker()
    expect(preview.get_by_text("still being worked out")).to_be_visible()
    explain(consultation)
    expect(preview.get_by_text("of trial counts")).to_be_visible()
    expect(panel.get_by_role("link", name="Preview the result")).to_be_visible()


def test_it_works_without_javascript(new_page, owner):
    consultation = published(owner, BALLOTS)
    page, last = new_page(java_script_enabled=False), list(JOBS)[result_of(consultation).order[-1] - 1]
    page.goto(url("results", consultation))
    page.get_by_text("Show as a table").click()
    expect(page.locator("#gantt table")).to_contain_text(f"5.\u00a0\u2068{last}")
    page.get_by_role("link", name="Why?").click()
    page.get_by_label("Ask about").select_option(index=4)
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".answer")).to_contain_text(f"“{last}” comes 5th")
    page.get_by_role("link", name="Try an order of your own").click()
    page.get_by_role("button", name=f"Move {last} up").click()
    expect(page.locator("#score")).to_contain_text("Worse off")
    assert names_on(page)[3] == last


def test_the_table_opens_when_plotly_does_not_arrive(new_page, owner):
    page = new_page()
    page.route("**/plotly.min.js", lambda route: route.abort())
    page.goto(url("results", published(owner, BALLOTS, explained=False)))
    page.locator("#gantt").scroll_into_view_if_needed()
    expect(page.locator("#gantt table")).to_be_visible()
