"""Files that the other programs' authors wrote, against the answers that they give."""

import pytest

import sfuc
from tests.formats.peer_files import PYPSA, TRIANGLE, import_files, random_case, ucjl


def optimum(case):
    return sfuc.solve(case, "milp", gap=1e-8)


@pytest.mark.parametrize(
    ("files", "cost"),
    [
        ({"a.m": TRIANGLE}, 2705),
        # cheap gives 40 and 50 MW; wind 30 MWh; peaker starts cold for 40 MW, less the battery's 2.
        ({"a.json": ucjl()}, 940 + 30 + 400 + 38 * 30 + 4),
        # Wind gives 30 MWh. The transformer passes 40 and 50 MW, 2 of them for the battery.
        (PYPSA, 30 + (52 + 60) * 10 + 18 * 40),
    ],
    ids=["matpower", "ucjl", "pypsa"],
)
def test_costs_worked_by_hand(files, cost):
    assert optimum(import_files(files).case).total_cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("file", "cost", "within"),
    [
        ("matpower/pglib_opf_case5_pjm.m", 17_479.90, 0.01),
        ("matpower/pglib_opf_case24_ieee_rts.m", 61_001, 0.5),
        ("matpower/RTS_GMLC.m", 225_806.07, 0.01),
        ("pypsa/exported_most_three_bus", 127_679.49, 0.01),
        ("pypsa/exported_sdge_storage", 506_572.09, 0.01),
    ],
)
def test_published_costs(shared, file, cost, within):
    case = sfuc.load_case(shared / "peers" / file, ignore_unclear="GMLC" in file)
    assert optimum(case).total_cost == pytest.approx(cost, abs=within)


def test_egrets_own_test_case_raises_no_question(shared):
    case = sfuc.load_case(shared / "peers/egret/test_case_1.json")
    assert (len(case.units), case.shedding_cost) == (28, 1000)


def test_published_prices(shared):
    result = optimum(sfuc.load_case(shared / "peers/ucjl/lmp_simple_test_4.json.gz"))
    assert result.bus_prices.iloc[:, 0].tolist() == pytest.approx([50, 70, 90])


@pytest.mark.parametrize(
    ("file", "named"),
    [
        ("matpower/RTS_GMLC.m", "DC lines"),
        ("pypsa/storage-hvdc", "capacity expansion.*links"),
        ("egret/tiny_uc_tc_4.json", "soft limit.*Branch1"),
        ("ucjl/case14.json.gz", "Contingencies.*Price-sensitive loads"),
        ("ucjl/case14-storage.json.gz", "Loss factor.*Contingencies"),
    ],
)
def test_what_is_outside_the_model_is_named(shared, file, named):
    with pytest.raises(sfuc.CaseError, match=f"(?s){named}"):
        sfuc.load_case(shared / "peers" / file)


@pytest.mark.filterwarnings("ignore")  # PyPSA's own
def test_pypsa_gets_the_same_cost_from_the_export():
    pytest.importorskip("pypsa", reason="PyPSA comes with the peers extra")
    from benchmarks.peer import pypsa_answer

    case = random_case(5)
    assert pypsa_answer(case, 60, gap=0).cost == pytest.approx(optimum(case).total_cost)
