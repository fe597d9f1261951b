"""Run a page without a browser, under Streamlit's ``AppTest``."""

import pytest
from streamlit.testing.v1 import AppTest

from sfuc.common.paths import ROOT
from sfuc.ui.widgets import solving
from sfuc.workspace import warm_up


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """Make pages wait for their solves, and start no compilation in the background."""
    monkeypatch.setattr(solving, "PATIENCE", 60)
    monkeypatch.setattr(warm_up, "warm_up", lambda: None)


def run(page, workspace, **session):
    """Run ``pages/PAGE.py`` on ``workspace``, with further session state. It must not raise."""
    test = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=60)
    for key, value in {"workspace": workspace, **session}.items():
        test.session_state[key] = value
    assert not test.run().exception
    return test


def words(test):
    """The text of the page's paragraphs, alerts and metrics, without Markdown's escapes."""
    shown = [*test.markdown, *test.error, *test.warning, *test.info, *test.metric]
    return " ".join(element.value for element in shown).replace("\\", "")
