"""In a real browser, with real workers behind the server."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.paths import MESSY
from tests.workers.processes import Service

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


@pytest.fixture
def page():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program, args=QUIET).new_page()
        complaints = []
        page.on(
            "console",
            lambda message: message.type in ("error", "warning") and complaints.append(message.text),
        )
        page.on("pageerror", complaints.append)
        expect.set_options(timeout=60_000)
        yield page
    assert complaints == []


def test_upload_confirm_read_t0_and_withdraw(url, tokens, serve, page, monkeypatch):
    with Service(url) as service:
        monkeypatch.setenv("TOUGHDB_BROKER_URL", service.redis.url)
        with serve() as address:
            page.goto(f"{address}/upload")
            page.keyboard.type(tokens["writer"]["Authorization"].split()[1])
            page.keyboard.press("Enter")
            page.get_by_label("Drop files here").set_input_files(MESSY / "report.xlsx")
            page.get_by_role("button", name="Check the files").click()
            expect(page.get_by_role("cell", name="temperature_c")).to_be_visible()
            page.get_by_role("button", name="Confirm and store").click()

            # No worker runs yet, so the result can only arrive later, and without a reload.
            expect(page.get_by_role("status")).to_contain_text("being recomputed")
            service.worker()
            expect(page.get_by_role("cell", name="−95.6")).to_be_visible()
            expect(page.get_by_role("status")).to_have_count(0)
            page.locator("#t0").get_by_role("link").last.click()
            expect(page.locator("dd.t0")).to_have_text("−95.6 °C")

            page.locator("circle.point").last.click(force=True)
            page.locator("tr:target").get_by_role("link", name="Withdraw").press("Enter")
            page.get_by_label("Reason").fill("the pin was bent")
            page.keyboard.press("Enter")
            expect(page.get_by_role("cell", name="the pin was bent")).to_be_visible()
            expect(page.locator("#history-of-t0 tbody tr")).to_have_count(2)
            expect(page.locator("dd.t0")).not_to_have_text("−95.6 °C")
            expect(page.get_by_role("status")).to_have_count(0)

            with page.expect_download() as saved:
                page.get_by_role("link", name="Download the report").click()
            assert "the writer" in saved.value.path().read_text(encoding="utf-8")
