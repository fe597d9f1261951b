import doctest

from sfuc.common.paths import ROOT


def test_the_examples_print_what_the_page_says():
    outcome = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted > 20 and not outcome.failed
