from datetime import time

import pytest
from playwright.sync_api import expect

from ballots.actions.lifecycle import close_consultation
from tests import making
from tests.ballots.dragging import Finger, drag_with_mouse, names_on
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.results.by_hand import Vote, average, day
from tests.results.charts import drawn_bars, drawn_gantt
from tests.results.counting import (
    JOBS,
    TABS,
    explain,
    mixed_ballots,
    publish,
    published,
    result_of,
    url,
    with_ballots,
)

AWKWARD = {"<b>x</b>": 7, "=1+1": 5, "a;b, c &amp; %{x}": 1, "$x$ </script>": 3, "Unbroken" * 20: 4}
BALLOTS = mixed_ballots(8)
PATIENCE = 30_000


@pytest.fixture(autouse=True)
def patient():
    expect.set_options(timeout=PATIENCE)


def open_tab(page, route):
    page.locator(f"#tab-{route}").click()
    expect(page.locator(f"#tab-{route}")).to_have_attribute("aria-current", "page")
    expect(page.locator(".plot:not([data-drawn])")).to_have_count(0)


def test_the_gantt_chart_is_drawn_to_scale_and_names_stay_text(new_page, owner):
    consultation = with_ballots(owner, [[3, 4, 5, 2, 1]] * 9, AWKWARD, min_ranked=1)
    key = making.vote(consultation, [1, 2])
    publish(consultation, owner, explained=False)
    page, names = new_page(), list(AWKWARD)
    page.goto(url("results-mine", consultation))
    assert page.evaluate("typeof Plotly") == "undefined"
    page.get_by_label("Private key").fill(key)
    page.get_by_role("button", name="Open my ballot").click()
    open_tab(page, "results")
    decided, own = [names[job - 1] for job in (3, 4, 5, 2, 1)], [*names[:2], "Not ranked"]
    assert drawn_gantt(page) == [("Decided", decided), ("You", own), ("9 voters", decided), ("1 voter", own)]
    bars = [bar for _label, row in drawn_bars(page) for bar in row if bar["name"] in AWKWARD]
    week = page.locator("#gantt .plot").bounding_box()["width"] / 20
    assert all(abs(bar["width"] - week * AWKWARD[bar["name"]]) < 2 for bar in bars)
    assert len({(bar["name"], bar["fill"]) for bar in bars}) == len({bar["fill"] for bar in bars}) == 5
    assert {"5 <b>x</b>", "4 =1+1", "2 $x$ </script>"} <= set(
        page.locator("#gantt .bartext").all_text_contents()
    )
    page.locator("#gantt .barlayer .point").nth(5).hover(force=True)
    expect(page.locator(".tip")).to_have_text(f"<b>x</b>Wanted end: {day(7)}. It ends 13 weeks late.")
    page.keyboard.press("Escape")
    expect(page.locator(".tip")).to_have_count(0)


@pytest.mark.parametrize("options", [PHONE | {"color_scheme": "dark"}, {}], ids=["dark phone", "desktop"])
def test_every_tab_is_accessible_and_loads_in_place(new_page, owner, options):
    hall = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(17), "min_ranked": 1}
    consultation = with_ballots(owner, BALLOTS, AWKWARD, **hall)
    key = making.vote(consultation, [1, 2])
    publish(consultation, owner)
    page = new_page(owner, **options)
    page.goto(url("results-embed", consultation))
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    page.context.add_cookies(
        [{"name": "ballot", "value": key, "url": page.url.removesuffix("results/embed/")}]
    )
    page.goto(url("results-print", consultation))
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    page.goto(url("results-fairness", consultation))
    page.evaluate("window.stayed = true")
    for route in TABS:
        open_tab(page, route)
        assert page.url.endswith(url(route, consultation))
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert (route, accessibility_faults(page), scrolls_sideways(page)) == (route, [], False)
    assert page.evaluate("window.stayed && document.activeElement.id") == "tab-results-what-if"
    page.go_back()
    expect(page.get_by_role("heading", name="Is it fair?")).to_be_visible()


def test_a_finger_taps_a_bar_scrolls_past_it_and_turns_the_page(new_page, owner):
    page = new_page(**PHONE)
    page.goto(url("results-voters", published(owner, mixed_ballots(40), explained=False)))
    drawn_bars(page)
    page.locator("#gantt").evaluate("chart => chart.scrollIntoView()")
    box = page.locator("#gantt .barlayer .point").nth(4).bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".tip")).to_contain_text(f"to {day(20)}.")
    start, finger = page.evaluate("scrollY"), Finger(page)
    finger.press(180, 600)
    finger.slide_to(300)
    finger.lift()
    page.wait_for_function("start => scrollY > start + 200", arg=start)
    page.get_by_role("link", name="Next").press("Enter")
    expect(page.locator("#ballots")).to_contain_text("Page 2 of 2")
    expect(page.locator("#ballots")).to_be_focused()
    assert drawn_gantt(page)[0][0] == "Decided"


def test_sorting_picking_and_dragging(new_page, owner):
    consultation = published(owner, BALLOTS)
    vote, names, page = Vote(JOBS.values(), BALLOTS), list(JOBS), new_page()
    best = vote.best()
    page.goto(url("results-voters", consultation))
    page.get_by_role("link", name="Worst off").click()
    expect(page.locator("#sort-worst")).to_have_attribute("aria-current", "true")
    worst = BALLOTS[vote.delays(best).index(max(vote.delays(best)))]
    assert drawn_gantt(page)[1][1][0] in [names[job - 1] for job in worst[0]]
    open_tab(page, "results-why")
    for job in (best[1], best[-1]):
        page.get_by_label("Pick an item").select_option(str(job))
        page.wait_for_url(f"**/?job={job}")
        expect(page.locator(".answer")).to_contain_text(names[job - 1])
        assert drawn_gantt(page)[1][1][0] == names[job - 1]
    open_tab(page, "results-what-if")
    for _ in range(2):
        drag_with_mouse(page, names_on(page)[-1], 0)
        order = [names.index(name) + 1 for name in names_on(page)]
        rise = average(sum(vote.delays(order)) - sum(vote.delays(best)), 8)
        expect(page.locator("#score")).to_contain_text(f"rise by {rise}.")
        assert drawn_gantt(page, "tried")[1] == ("Your order", names_on(page))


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
    panel.once("dialog", lambda dialog: dialog.accept())
    panel.get_by_role("button", name="Publish the result").click()
    expect(panel.get_by_text("The result is published.")).to_be_visible()


def test_it_works_without_javascript(new_page, owner):
    consultation = published(owner, BALLOTS)
    page, last = new_page(java_script_enabled=False), list(JOBS)[result_of(consultation).order[-1] - 1]
    page.goto(url("results", consultation))
    page.get_by_text("Show as a table").click()
    expect(page.locator("#gantt table")).to_contain_text("Wanted end:")
    page.get_by_role("link", name="Why not first?").click()
    page.get_by_label("Pick an item").select_option(label=f"5. {last}")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".answer")).to_contain_text(f"“{last}” is number 5")
    page.get_by_role("link", name="What if?").click()
    page.get_by_role("button", name=f"Move {last} up").click()
    expect(page.locator("#score")).to_contain_text("Worse off")
    assert names_on(page)[3] == last


def test_the_table_opens_when_plotly_does_not_arrive(new_page, owner):
    page = new_page()
    page.route("**/plotly.min.js", lambda route: route.abort())
    page.goto(url("results", published(owner, BALLOTS, explained=False)))
    expect(page.locator("#gantt table")).to_be_visible()
