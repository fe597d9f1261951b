"""The network on the Results page, by mouse and by keyboard."""

from playwright.sync_api import expect

BUS_POSITION = """(plot, b) => {
    const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
    const {x, y} = plot.data.at(-1);
    return [box.x + xaxis._offset + xaxis.l2p(x[b]), box.y + yaxis._offset + yaxis.l2p(y[b])];
}"""


def test_a_click_on_a_bus_explains_its_lmp(app):
    app.open().choose("sample", "Three buses with wind").go("Results").click("Network")
    why, plot = app.part("network_why"), app.part("network_diagram").locator(".js-plotly-plot")
    app.page.mouse.click(*plot.evaluate(BUS_POSITION, 1))
    expect(why).to_contain_text("In hour 2, one more MWh at bus 2 costs $40.00")
    app.idle().click_cell("network_loading", 0, 9).choose("network_bus", "3")
    expect(why).to_contain_text("In hour 9, one more MWh at bus 3")
    expect(why).to_contain_text("no line is congested")
