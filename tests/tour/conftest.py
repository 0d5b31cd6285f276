"""Real Firefox and WebKit, through Selenium. `.ci/run` installs them, and runs this folder."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver

from benchmarks.browsing import serving


def firefox(downloads):
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(downloads))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    return webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver")))


def webkit(downloads):
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    home = os.environ | {"HOME": str(downloads), "GTK_THEME": "Adwaita:dark"}  # It saves there.
    service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=home)
    return webdriver.WebKitGTK(options, service)


@pytest.fixture(scope="session")
def server():
    # Without a window manager no window has the keyboard's focus.
    with subprocess.Popen(["openbox"]) as manager:
        try:
            with serving() as running:
                yield running
                assert "Traceback" not in running.log.read_text()
        finally:
            manager.kill()


@pytest.fixture(scope="session", params=[firefox, webkit], ids=lambda start: start.__name__)
def browser(request, server, tmp_path_factory):
    downloads = tmp_path_factory.mktemp("downloads")
    with request.param(downloads) as driver:
        driver.set_window_size(1366, 860)
        driver.downloads = downloads
        yield driver
