"""Charts, tables, exports and summaries of cases with renewables, storage or load shedding."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest

from sfuc import Case, Unit, figures, load_case, solve
from sfuc.case import Bus, Line, RenewablePlant, StorageUnit
from sfuc.cli import main
from sfuc.components.linearise import linearise
from sfuc.explain import result_summary
from sfuc.explain.prices import exact_prices, price_text
from sfuc.formats.csv_files import result_csv
from sfuc.formats.frames import result_frame
from sfuc.formats.saving import save_case, save_result
from sfuc.formats.workbook import result_workbook
from sfuc.report import html_report


@cache
def island():
    """Hour 1: 150 MW of sun meet 60 of load, 40 of coal and 20 of charging, so 110 are curtailed.

    Hour 2: 100 MW of coal and 20 from storage leave 30 of 150 unserved.
    """
    coal = Unit(name="C", fuel="Hard coal", p_min=40, p_max=100, cost_linear=20, co2_rate=1)
    battery = StorageUnit(name="=B", p_max=20, energy_max=50, initial_energy=0, cost_linear=2)
    plant = RenewablePlant(name="<i>S", fuel="solar", p_max=150, profile=(1, 0), cost_linear=1)
    components = {
        "renewables": [plant],
        "storage": [battery],
        "carbon_price": 10,
        "shedding_cost": 500,
    }
    return solve(Case([replace(coal, must_run=True)], [60, 150], name="island", **components))


def curves(figure):
    return {trace.name: pytest.approx(list(trace.y), abs=1e-6) for trace in figure.data}


def test_the_output_chart_has_every_layer():
    case, last = island().case, island().stages[-1]
    assert curves(figures.dispatch_figure(case, last.power, resources=last.resources)) == {
        "Charging": [-20, 0],
        "Hard coal": [40, 100],
        "Solar": [40, 0],
        "Discharging": [0, 20],
        "Shed load": [0, 30],
        "Curtailed": [110, 0],
        "Demand": [60, 150],
    }
    plain = curves(figures.dispatch_figure(case, last.power))
    assert plain["Renewable plants, storage and shed load"] == [20, 50]
    assert curves(figures.result_price_figure(island()))["State of charge"] == [0, 20, 0]
    assert curves(figures.load_figure(case))["Net load"] == [-90, 150]


def test_fig_3_shows_what_is_left_for_the_units():
    result = island()
    case, last, first = result.case, result.stages[-1], result.stages[0]
    schedule = case, last.commitment, last.power
    drawn = [
        figures.capacity_figure(*schedule, resources=last.resources),
        figures.capacity_figure(*schedule),
        figures.capacity_figure(result.net_case, first.commitment, first.power, whole=case),
    ]
    wanted = {"Net demand + reserve": [40, 100], "Available output": [100] * 2, "Demand": [60, 150]}
    assert [curves(figure) for figure in drawn] == [wanted | {"Shed load": [130]}, wanted, wanted]
    firm = figures.capacity_figure(replace(case, shedding_cost=None), *schedule[1:])
    assert firm.data[-1].name == "Shortfall" and firm.data[-1].customdata == pytest.approx([30])


def test_the_cost_figure_has_a_bar_for_each_other_component_and_adds_up():
    drawn = figures.unit_cost_figure(island())
    assert curves(drawn) == {
        "Running": [2800],
        "Carbon": [1400],
        "Other components": [40, 40, 15000],
    }
    assert drawn.data[-1].x[1] == "Storage (all)"
    assert sum(sum(bars.y) for bars in drawn.data) == pytest.approx(island().total_cost)


def test_the_costs_match_a_hand_calculation():
    table = result_summary.cost_by_kind(island()).set_index("Kind")["Cost"]
    by_hand = {"Running": 2800, "Carbon": 1400, "Renewables": 40, "Storage": 40, "Shedding": 15000}
    assert table[table != 0].to_dict() == pytest.approx(by_hand)
    assert [total[1] for total in result_summary.totals(island())] == ["140 t", "110 MWh"]


@pytest.mark.parametrize("points", [(), ((40, 900), (70, 1500), (100, 2400))])
def test_fig_1_has_carbon_in_the_curve_as_in_the_blocks(points):
    costs = {"cost_points": points, "cost_linear": 0} if points else {"cost_quadratic": 0.1}
    case = replace(island().case, units=[replace(island().case.units[0], **costs)])
    true, blocks, error, incremental, _ = figures.blocks_figure(case, linearise(case), "C").data
    ends = [1300, 3400] if points else [1360, 4000]
    assert [true.y[0], true.y[-1]] == pytest.approx(ends) == [blocks.y[0], blocks.y[-1]]
    assert max(error.y) == pytest.approx(0 if points else 0.9)
    assert incremental.y[0] == pytest.approx(30 if points else 38)


def test_the_report_and_the_command_line_put_shed_load_first(tmp_path, capsys):
    warning = "Load is shed: 30 MWh in hour 2"
    page = html_report(island()).partition("</head>")[2]
    assert page.index(warning) < page.index("<h2>") and "<i>" not in page
    assert "<li>Storage plan (not in the paper): " in page
    save_case(island().case, case := tmp_path / "case")
    main(["solve", str(case), "--out", str(saved := tmp_path / "result.json")])
    main(["check", str(case), str(saved)])
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.count(warning) == 2
    assert (
        printed.count("carbon $1,400.00, plants $40.00, storage $40.00, shedding $15,000.00") == 2
    )


def test_exports_keep_names_as_text_and_the_case_whole(tmp_path):
    assert result_csv(island(), "charge") == b"store,1,2\r\n'=B,20,0\r\n"
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(island())))
    assert (book["energy"]["A2"].value, book["energy"]["A2"].data_type) == ("=B", "s")
    save_result(island(), tmp_path / "all.xlsx")
    assert load_case(tmp_path / "all.xlsx") == island().case


def test_a_folder_loses_a_previous_results_tables_and_none_of_the_users(tmp_path):
    (tmp_path / "flows.csv").write_text("mine")
    for _ in range(2):
        save_result(island(), tmp_path)
    assert (tmp_path / "shed.csv").read_text() == "bus,1,2\nsystem,0,30\n"
    save_result(solve(Case(island().case.units, [50])), tmp_path)
    left = {path.stem for path in tmp_path.iterdir()}
    assert left == {"result", "commitment", "power", "hours", "flows"}
    with pytest.raises(FileExistsError):
        save_result(solve(load_case("pjm5")), tmp_path)
    assert (tmp_path / "flows.csv").read_text() == "mine"


def test_the_one_bus_dispatch_has_the_exact_price_of_one_bus():
    units = [Unit(name=b, bus=b, p_max=99, cost_quadratic=0.1, must_run=True) for b in "ab"]
    lines = [Line(name="L", from_bus="a", to_bus="b", reactance=1, limit=10)]
    case = Case(units, [100], buses=[Bus(name="a"), Bus(name="b", load_share=1)], lines=lines)
    last = solve(case).stages[-1]
    assert exact_prices(case, last.one_bus) == pytest.approx([10], abs=0.05)
    assert exact_prices(case, last) == pytest.approx([18], abs=0.05)
    assert price_text(case, last, 1).startswith("locational marginal prices (LMPs) range from")


@pytest.mark.parametrize("seed", range(12))
def test_everything_adds_up(seed):
    rng = np.random.default_rng(seed)
    has_network, names = seed % 3 == 0, ["Plants", "Shed", "Total"]  # units named like columns

    def random_subset(rows):
        return [row for row in rows if rng.random() < 0.7]

    def random_fields():
        return {"bus": str(rng.integers(2)), "p_max": 60, "cost_linear": rng.uniform(1, 40)}

    buses = [Bus(name=n, load_share=1) for n in "01"]
    lines = [Line(name="L", from_bus="0", to_bus="1", reactance=1, limit=15)]
    fuels = rng.choice(["", "gas", "GAS", "peat"], 3).tolist()
    case = Case(
        [
            Unit(name=n, fuel=f, co2_rate=rng.random(), **random_fields())
            for n, f in zip(names, fuels, strict=True)
        ],
        rng.uniform(20, 230, 4),
        renewable_max=() if has_network else rng.uniform(0, 40, 4),
        renewables=random_subset(
            RenewablePlant(name=n, profile=rng.random(4), **random_fields()) for n in "PQRS"
        ),
        storage=random_subset(
            StorageUnit(name=n, energy_max=80, charge_efficiency=0.9, **random_fields())
            for n in "BC"
        ),
        carbon_price=20 * (seed % 2),
        shedding_cost=55,
        buses=buses if has_network else (),
        lines=lines if has_network else (),
    )
    result = solve(case)
    last, total = result.stages[-1], pytest.approx(result.total_cost)
    for used in (last.resources, None):
        bars = figures.dispatch_figure(case, last.power, resources=used).data[:-1]
        stacked = np.sum([bar.y for bar in bars if bar.name != "Curtailed"], axis=0)
        assert stacked == pytest.approx(case.demand, abs=0.01)
    components, table = result_summary.cost_by_component(result), result_summary.by_hour(result)
    assert (
        result_summary.cost_by_unit(result)["Total"].sum() + sum(components.get("Cost", []))
        == total
    )
    assert result_summary.cost_by_kind(result)["Cost"].sum() == total
    assert table.filter(like="($)").iloc[-1].sum() == total and table.columns.is_unique
    assert result_frame(result, "hours").filter(like="_cost").to_numpy().sum() == total
    assert "Shortfall" not in curves(figures.capacity_figure(case, last.commitment, last.power))
