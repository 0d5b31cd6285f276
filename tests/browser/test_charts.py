from playwright.sync_api import expect

import ipps
from benchmarks.browsing import settle
from ipps.formats import schedules
from tests.browser.support import link_to, press
from tests.housings import BY_THE_HOUR, HOUSINGS, SCHEDULE

LABELS_STICK_OUT = """(plot) => {
  const boxes = (kind) => [...plot.querySelectorAll(kind)].map((e) => e.getBoundingClientRect());
  const bars = boxes(".bars .point path");
  return boxes(".textpoint text").filter((text) => !bars.some((bar) =>
    bar.left <= text.left + 1 && text.right <= bar.right + 1
    && bar.top < text.top + text.height / 2 && text.top + text.height / 2 < bar.bottom)).length;
}"""


def solved(visit, instance, **options):
    page = visit(link_to(instance, "/solve") + "&method=dispatching", **options)
    press(page, "solve_start")
    expect(page.locator(".chart.rows.drawn")).to_be_visible()
    settle(page)
    return page


def test_a_large_gantt_chart_can_be_searched_clicked_and_zoomed_and_runs_lie_side_by_side(visit):
    instance = ipps.generate(parts=100, operations=620, machines=8, flexibility=1, density=0)
    page = solved(visit, instance, height=1100)
    plot, status = page.locator(".js-plotly-plot").first, page.locator(".finder output").first
    labels = plot.locator(".textpoint text")
    expect(plot.locator(".bars .point")).to_have_count(0)  # They share a few paths.
    few = labels.count()

    page.get_by_placeholder("Find a part or machine").fill("p37")
    count = len(instance.parts[36].operations)
    expect(status).to_have_text(f"P37: {count} operations")
    expect(plot.locator(".bars .point")).to_have_count(count)
    plot.locator(".ytick text", has_text="M3").click()
    expect(status).to_contain_text("M3: ")
    plot.locator(".ytick text", has_text="M3").click()
    expect(status).to_contain_text("or click")

    area = plot.locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 100, area["y"] + 60)
    page.mouse.down()
    page.mouse.move(area["x"] + 200, area["y"] + 60, steps=3)
    page.mouse.up()
    expect(labels.nth(few + 20)).to_be_attached()
    assert plot.evaluate(LABELS_STICK_OUT) == 0
    label = labels.filter(has_text="P").nth(3)
    part, box = label.text_content().split()[0], label.bounding_box()
    page.mouse.move(box["x"] + 4, box["y"] + 6)
    expect(plot.locator(".hovertext")).to_contain_text(part)
    page.mouse.click(box["x"] + 4, box["y"] + 6, delay=50)
    expect(status).to_contain_text(f"{part}: ")

    page.get_by_role("radio", name="Gantt by part").click()
    expect(plot.locator(".ytick text")).to_have_text([part.name for part in instance.parts])

    press(page, "solve_start")
    expect(page.locator(".recent tbody tr")).to_have_count(2)
    for run in ("Run 1", "Run 2"):
        settle(page)
        page.get_by_role("button", name=run, exact=True).click()
    expect(page.locator(".annotation-text")).to_contain_text(["Run 1: makespan", "Run 2: makespan"])


def test_a_click_picks_the_bar_under_it_however_lately_the_pointer_came(visit):
    """Plotly's own click goes by a hover that it works out at most every 50 ms."""
    instance = ipps.generate(1)
    page = solved(visit, instance, has_touch=True, height=1000)
    bars, status = page.locator(".bars .point path"), page.locator(".finder output")
    owners = page.locator(".js-plotly-plot").evaluate("plot => plot.data[0].customdata")
    last = None
    for number, (part, *_) in enumerate(owners):
        if part == last:
            continue
        box, last = bars.nth(number).bounding_box(), part
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        if number % 3:
            page.mouse.move(x, y - box["height"] * 1.5)
            page.mouse.click(x, y, delay=60 * (number % 3 - 1))
        else:
            page.touchscreen.tap(x, y)
        expect(status).to_contain_text(f"{instance.parts[part].name}: ")


def test_on_a_phone_a_swipe_over_a_chart_scrolls_the_page(visit):
    page = solved(visit, ipps.generate(1), width=390, height=700, has_touch=True, is_mobile=True)
    plot = page.locator(".js-plotly-plot")
    plot.scroll_into_view_if_needed()
    before, axis = plot.bounding_box(), plot.evaluate("plot => plot.layout.xaxis.range")
    touch, y = page.context.new_cdp_session(page), before["y"] + 150
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6, "touchEnd"]):
        points = [{"x": 200 + 4 * step, "y": y - 20 * step}] * (kind != "touchEnd")
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function(
        "([plot, y]) => plot.getBoundingClientRect().y < y - 50",
        arg=[plot.element_handle(), before["y"]],
    )
    assert plot.evaluate("plot => plot.layout.xaxis.range") == axis


def test_dates_follow_the_zoom_in_any_time_zone_and_the_player_draws_the_same_limits(visit):
    page = solved(visit, BY_THE_HOUR, height=900, timezone_id="Asia/Tehran")
    plot = page.locator(".js-plotly-plot").first
    expect(plot.locator(".x3tick text").first).to_have_text("18:00Mon 3 Mar 2031")
    plot.evaluate("plot => plot.closest('.chart').chart.zoom([6, 7])")
    expect(plot.locator(".x3tick text").first).to_have_text("00:00Tue 4 Mar 2031")

    page = visit(link_to(BY_THE_HOUR, step=4) + "&method=dispatching")
    expect(
        page.get_by_title("Mill is down from Mon 3 Mar 22:00 to Tue 4 Mar 01:00")
    ).to_be_visible()
    expect(page.locator(".piece.held")).to_have_count(2)
    expect(page.locator(".piece.journey")).to_have_count(2)


def test_a_schedule_made_elsewhere_is_opened_and_a_click_on_it_is_explained(visit, tmp_path):
    page = visit(link_to(HOUSINGS, "/solve") + "&method=dispatching", height=2000)
    (tmp_path / "plan.csv").write_bytes(schedules.to_bytes(HOUSINGS, SCHEDULE, "csv"))
    page.get_by_text("Open a schedule made elsewhere").click()
    page.locator("[data-testid=stMain] input[type=file]").set_input_files(tmp_path / "plan.csv")
    expect(page.locator(".chart.rows.drawn")).to_be_visible()
    settle(page)

    def click(label):
        box = page.locator(".chart.rows .textpoint text", has_text=label).first.bounding_box()
        page.mouse.click(box["x"] + 4, box["y"] + 6)

    click("3 Bore")
    expect(page.locator(".why")).to_contain_text("Bore of Right starts on Lathe at 3")
    click("4 Harden")
    expect(page.locator(".why")).to_contain_text("Harden queues for Oven, behind Harden of Left")
    click("4 Harden")
    expect(page.locator(".why")).to_have_count(0)
