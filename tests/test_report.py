"""The HTML report. A browser opens it in tests/ui/browser/test_results.py."""

from html.parser import HTMLParser

import sfuc
from sfuc import Case, Unit
from sfuc.report import html_report

NAME = '</script><img src="x"> & $1'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += "" if self.lasttag in ("script", "style") else data


def report(demand):
    units = [Unit(name=NAME, p_max=100, cost_linear=10, min_up=4)]
    return Page(html_report(sfuc.solve(Case(units, demand, name=NAME))))


def test_it_holds_the_result_keeps_names_as_text_and_links_to_nothing():
    page = report([40, 60])
    assert "Total cost $1,000.00, by SF." in page.text
    assert page.text.count(NAME) == 6  # the title, the heading, and four tables
    assert [tag for tag, _ in page.tags].count("figure") == 5
    assert not [tag for tag, attributes in page.tags if {"src", "href"} & attributes.keys()]


def test_with_no_schedule_it_gives_the_reason_and_no_cost():
    page = report([40, 160])
    assert "This case is infeasible" in page.text and "our 2" in page.text
    assert "Total cost" not in page.text


def test_it_holds_the_textbooks_table_and_the_input():
    page = report([40, 60])
    assert "Total100100" in page.text.replace(".0", "")  # demand and the unit's output, summed
    assert "P max (MW)Linear ($/MWh)Min up (h)" in page.text and "Input: load" in page.text
