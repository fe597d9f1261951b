"""The headline figures of an import, and its warning that capacity is too low."""

from sfuc.importer.overview import Overview, Shortfall
from tests.importer.support import folder, reading
from tests.importer.test_component_tables import CLEAN, UNTIDY
from tests.importer.test_generator_tables import GENX


def test_the_figures_are_the_same_from_exact_and_untidy_tables():
    expected = Overview(
        units=1,
        capacity=300,
        renewable_capacity=200,
        storage_capacity=50,
        hours=3,
        peak_load=260,
        shortfall=None,
    )
    assert folder(CLEAN).overview == expected
    assert folder({f"{name}.csv": table for name, table in UNTIDY.items()}).overview == expected


def test_the_figures_are_given_while_a_column_is_unclear():
    found = reading("Unit,Pmax (GW),mc,zz\nA,1.2,20,4\nB,0.5,30,4\n")
    assert found.waiting and (found.overview.units, found.overview.capacity) == (2, 1700)


def test_a_shortfall_counts_the_renewables_of_its_own_hour():
    # Hour 3 has the peak, but also 180 MW of sun. Hour 1 has none.
    found = folder(CLEAN | {"load.csv": "hour,demand\n1,360\n2,180\n3,500\n"})
    assert found.overview.shortfall == Shortfall(1, needed=360, available=350, with_reserve=False)


def test_a_shortfall_of_reserve_alone_is_told_apart():
    found = reading("Pmax,mc\n1600,20\n", reserve_percent=10)
    assert found.overview.shortfall == Shortfall(12, needed=1650, available=1600, with_reserve=True)


def test_plants_that_are_left_out_have_their_capacity():
    files = {name: table for name, table in GENX.items() if "variability" not in name}
    plant = folder(GENX).case.renewables[0]
    assert folder(files, ignore_unclear="yes").left_out[0].megawatts == plant.p_max
