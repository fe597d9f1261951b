import doctest

import pytest

from sfuc.common.paths import ROOT


@pytest.mark.parametrize(("page", "min_examples"), [("python", 20), ("textbook-methods", 3)])
def test_the_examples_print_what_the_page_says(page, min_examples):
    outcome = doctest.testfile(
        str(ROOT / "docs" / f"{page}.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted > min_examples and not outcome.failed
