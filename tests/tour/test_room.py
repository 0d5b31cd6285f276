"""A room with this browser as the lecturer, and in a second window as a phone."""

from tests.tour.test_tour import click, find, settle, shows, until


def test_a_phone_follows_and_votes(browser, server):
    def command(name):
        browser.switch_to.window(projector)
        click(browser, f'.room [data-do="{name}"]:not([aria-disabled])')
        browser.switch_to.window(phone)

    browser.get(f"{server.url}/step?v=1&example=bike-workshop&seed=20&step=5")
    settle(browser)
    click(browser, ".st-key-room_start button")
    link, projector = find(browser, "[data-room-link]").text, browser.current_window_handle
    browser.switch_to.new_window("window")
    phone = browser.current_window_handle
    try:
        # A desktop window cannot be as narrow as a phone, but a frame can.
        browser.get(f"{server.url}/room/")
        browser.execute_script(
            """document.body.replaceChildren(Object.assign(document.createElement("iframe"),
              { src: arguments[0], style: "width: 390px; height: 844px; border: 0" }));""",
            link,
        )

        def on_phone():
            browser.switch_to.frame(find(browser, "iframe"))

        on_phone()
        shows(browser, ".player h1", "iteration 5")
        assert browser.execute_script("return [innerWidth, innerHeight]") == [390, 844]
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
        assert find(browser, ".piece.bar").size["width"] > 10
        command("ask")
        on_phone()
        find(browser, '[data-option="1"]').click()
        shows(browser, "#status", "Your vote is counted")
        command("reveal")
        on_phone()
        shows(browser, "[data-verdict]", "Not B")
    finally:
        browser.close()
        browser.switch_to.window(projector)
    shows(browser, "[data-room-answered]", "1 answered")
    click(browser, ".room-bar summary")
    click(browser, '.room [data-do="end"]')
    click(browser, '.room [data-do="download"]')
    until(browser, lambda: list(browser.downloads.rglob("ipps-room-*-answers.csv")))
    click(browser, '.room [data-do="forget"]:not([aria-disabled])')
    until(browser, lambda: not browser.find_elements("css selector", ".room"))
