"""Drives headless Chromium. As a program, it writes the README's picture of the page to the file that it is given."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support import ROOT, fgsim

try:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
except ImportError:
    webdriver = None

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
MISSING = None if webdriver and CHROMIUM and DRIVER else "needs chromium, chromedriver and Python's selenium"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--disable-lcd-text"]


def start(width=1600, height=1000):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(DRIVER), options=options)
    driver.set_window_size(width + 100, height + 200)
    resize(driver, width, height)
    return driver


def resize(driver, width=1600, height=1000):
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                           {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})


def prefer(driver, scheme):
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]})


def settle(driver):
    """Waits until what was asked for has been drawn."""
    driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")


def load(driver, folder, address=""):
    driver.get("about:blank")
    driver.get(Path(folder, "index.html").as_uri() + address)
    settle(driver)


def write_picture(path):
    with tempfile.TemporaryDirectory() as folder, start() as driver:
        fgsim("report", "graphs/deferred.yaml", "-o", folder, cwd=ROOT).check_returncode()
        prefer(driver, "dark")
        load(driver, folder, "#pass=IndirectLighting")
        picture = driver.get_screenshot_as_png()
    if shutil.which("pngquant"):
        picture = subprocess.run(["pngquant", "--nofs", "-"], input=picture, stdout=subprocess.PIPE, check=True).stdout
    Path(path).write_bytes(picture)


if __name__ == "__main__":
    if MISSING:
        print(f"{sys.argv[1]} is left as it is: remaking it {MISSING}", file=sys.stderr)
    else:
        write_picture(sys.argv[1])
