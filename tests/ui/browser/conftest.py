"""Fixtures for the browser tests: ``app`` is one browser, and ``new_app`` opens more.

A test fails if a page raises an exception or sends a request to another host. Without Chromium the
tests are skipped, except in CI.
"""

import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.ui.browser.driver import App, chromium_path, serve


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of the server that all tests share."""
    with serve(tmp_path_factory.mktemp("server")) as url:
        yield url


@pytest.fixture
def fresh_server(tmp_path):
    """The address of a server that nobody has visited yet."""
    with serve(tmp_path) as url:
        yield url


@pytest.fixture(scope="session")
def browser():
    """The Chromium process that all tests share."""
    with sync_playwright() as playwright:
        path = chromium_path()
        if not (path or os.environ.get("CI") or Path(playwright.chromium.executable_path).exists()):
            pytest.skip("no Chromium: install one, or run `python -m playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def new_app(browser, request):
    """A function that opens another browser; its keywords go to Playwright's ``new_context``."""
    apps = []

    def open_browser(url=None, **options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 720}, **options})
        apps.append(App(context, url or request.getfixturevalue("server")))
        return apps[-1]

    yield open_browser
    problems = []
    for app in apps:
        problems += app.problems + app.page.get_by_test_id("stException").all_inner_texts()
        app.page.context.close()
    assert problems == []


@pytest.fixture
def app(new_app):
    """A browser that has not opened anything yet."""
    return new_app()
