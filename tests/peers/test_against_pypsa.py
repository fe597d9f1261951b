"""Random networks, written and solved by PyPSA. Attributes are often left to its defaults."""

import math
import random

import pytest

import sfuc
from sfuc.formats.pypsa_allowed import ALLOWED, NOT_SET
from sfuc.importer.reader import read
from sfuc.importer.sources import sources_at
from tests.peers.comparison import compare, optimum, peer, some_of

pytestmark = pytest.mark.filterwarnings("ignore")  # PyPSA's own

HOURS = 4


@pytest.fixture
def pypsa():
    module = peer("pypsa")
    module.options.general.allow_network_requests = False
    return module


def add_thermal_generator(network, rng, name, bus):
    attributes = {"p_nom": rng.choice([50, 80]), "marginal_cost": rng.randint(8, 40)}
    attributes |= some_of(
        rng, 0.5, p_min_pu=[0.2, 0.4], start_up_cost=[50, 400], shut_down_cost=[30],
        stand_by_cost=[20, 150], min_up_time=[2, 3], min_down_time=[2, 3],
    )  # fmt: skip
    attributes |= some_of(
        rng, 0.2, p_max_pu=[0.7, 1.3], up_time_before=[0, 2], down_time_before=[1, 4],
        ramp_limit_up=[0.5, 0.8], ramp_limit_down=[0.5, 0.8], ramp_limit_start_up=[0.5, 1],
        ramp_limit_shut_down=[0.5, 1], p_init=[30], capital_cost=[900], efficiency=[0.4],
    )  # fmt: skip
    if rng.random() < 0.7:  # with these, PyPSA's ramp limits have no side effect to ask about
        for ramp, switching in (("up", "start_up"), ("down", "shut_down")):
            if f"ramp_limit_{ramp}" in attributes:
                attributes[f"ramp_limit_{switching}"] = 0.5
    if rng.random() < 0.2:
        attributes |= {"marginal_cost": {0: 0, 0.5: 10, 1: 30}, "p_max_pu": 1}
    network.add("Generator", name, bus=bus, committable=rng.random() < 0.75, **attributes)


def add_branches(network, rng, buses):
    for number, (start, end) in enumerate(zip(buses, buses[1:] + buses[:1], strict=True)):
        kind = rng.choice(["Line", "Line", "Transformer"])
        scale = 1 if kind == "Line" else 0.1
        attributes = some_of(rng, 0.3, s_max_pu=[0.7], v_ang_max=[2, 10], b=[0.01], length=[9])
        if kind == "Transformer":
            attributes |= some_of(rng, 0.5, tap_ratio=[0.9, 1.2])
        network.add(kind, f"branch {number}", bus0=start, bus1=end, s_nom=rng.choice([30, 200]),
                    x=scale * rng.randint(1, 4), r=scale * rng.randint(1, 4),
                    active=number > 0 or rng.random() < 0.8, **attributes)  # fmt: skip


def random_network(pypsa, seed):
    rng = random.Random(seed)
    network = pypsa.Network()
    network.set_snapshots(range(HOURS))
    buses = ["1", "north", "south"][: rng.choice([1, 3])]
    carrier = some_of(rng, 0.4, carrier=["DC", "electricity"])
    for bus in buses:
        network.add("Bus", bus, v_nom=rng.choice([20, 30]), **carrier)
        load = [rng.randint(90, 180) / len(buses) for _ in range(HOURS)]
        network.add("Load", f"load {bus}", bus=bus, p_set=load)
        network.add("Generator", f"import {bus}", bus=bus, marginal_cost=200,
                    p_nom=rng.choice([300, math.inf]))  # fmt: skip
    for name in "ABC":
        add_thermal_generator(network, rng, name, rng.choice(buses))
    if rng.random() < 0.5:
        network.add("Generator", "wind", bus=rng.choice(buses), p_nom=40,
                    p_max_pu=[rng.randint(1, 4) / 4 for _ in range(HOURS)],
                    **some_of(rng, 0.3, marginal_cost=[-5, 3], p_min_pu=[0.1]))  # fmt: skip
    if rng.random() < 0.5:
        at_end = [*[math.nan] * (HOURS - 1), rng.choice([0, 10])]
        attributes = some_of(
            rng, 0.4, max_hours=[2], efficiency_store=[0.9], efficiency_dispatch=[0.8],
            p_min_pu=[-0.5], marginal_cost=[2, 300], state_of_charge_initial=[10],
            state_of_charge_set=[at_end],
        )  # fmt: skip
        network.add("StorageUnit", "battery", bus=rng.choice(buses), p_nom=15, **attributes)
    if len(buses) > 1:
        add_branches(network, rng, buses)
    return network


def solve(network):
    status, _ = network.optimize(solver_options={"mip_rel_gap": 0, "output_flag": False})
    return network.objective if status == "ok" else None


def case_in(path):
    return read(sources_at(path), {"ignore-unclear": "yes"}).case


def test_a_folder_that_raises_no_question_has_pypsas_optimum(pypsa, tmp_path):
    networks = {}

    def write_folder(seed):
        networks[seed] = random_network(pypsa, seed)
        networks[seed].export_to_csv_folder(tmp_path / str(seed))
        return tmp_path / str(seed)

    compare(12, write_folder, lambda seed: solve(networks[seed]))


@pytest.mark.parametrize("seed", range(3))
def test_the_workbook_of_a_network_reads_as_its_folder_does(pypsa, tmp_path, seed):
    network = random_network(pypsa, seed)
    network.export_to_csv_folder(tmp_path / "network")
    network.export_to_excel(tmp_path / "network.xlsx")
    from_folder, from_workbook = case_in(tmp_path / "network"), case_in(tmp_path / "network.xlsx")
    assert from_workbook.demand == pytest.approx(from_folder.demand)  # Excel has fewer digits
    for table in ("units", "renewables", "storage", "lines"):
        assert getattr(from_workbook, table) == getattr(from_folder, table)


def test_the_results_of_a_solved_network_raise_no_question(pypsa, tmp_path):
    network = pypsa.Network()
    network.set_snapshots(range(2))
    network.add("Bus", ["a", "b", "c"], v_nom=20)
    network.add("Load", "town", bus="c", p_set=[30, 60])
    network.add("Generator", "gas", bus="a", p_nom=90, marginal_cost=9, committable=True)
    network.add("StorageUnit", "battery", bus="c", p_nom=5, state_of_charge_initial=5)
    network.add("Line", "ab", bus0="a", bus1="b", x=1, r=0.1, s_nom=99)
    network.add("Transformer", "bc", bus0="b", bus1="c", x=0.1, s_nom=99)
    cost = solve(network)
    network.export_to_csv_folder(tmp_path)
    assert optimum(sfuc.load_case(tmp_path)) == pytest.approx(cost)


def test_each_value_that_counts_as_unused_is_pypsas_default(pypsa):
    components = pypsa.Network().components
    for kind, allowed in ALLOWED.items():
        for key, value in allowed.neutral.items():
            default = float(components[kind].defaults.default[key])
            assert value == (NOT_SET if math.isnan(default) else default), (kind, key)
