"""Input is applied once and in order, on a slow computer and while the page is being redrawn."""

from playwright.sync_api import expect


def test_a_component_s_event_reaches_its_handler(app):
    app.open("steps?stage=dispatch")
    with app.during_redraw():
        app.part("cells_dispatch").evaluate(
            """node => node.dispatchEvent(new CustomEvent(
                'sfuc-event', {bubbles: true, composed: true, detail: {label: 'U3', hour: 17}}))"""
        )
    expect(app.part("reason")).to_contain_text("U3 is on in hour 17")
