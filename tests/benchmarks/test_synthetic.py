from dataclasses import replace

import sfuc
from benchmarks.fleets import synthetic, varied


def test_the_synthetic_sample_is_what_its_script_makes():
    case = sfuc.load_case("synthetic_358")
    assert case == synthetic(358, 24)
    assert not sfuc.solve(case).used_milp_fallback


def test_the_synthetic_and_varied_fleets_have_no_identical_units():
    for case in (synthetic(358, 24), varied(100, 24)):
        assert len({replace(unit, name="") for unit in case.units}) == len(case.units)
