import numpy as np

from benchmarks import small


def test_sf_ends_near_the_optimum_of_edge_cases_and_small_fleets_with_ramps():
    edge, few, *_ = small.case_sets(seeds=25).values()
    readings = [{"reading": "published"}, {"reading": "exact"}]
    published, exact = np.mean(small.percent_above_optimum(edge + few, readings), axis=0)
    assert 0 <= published < 1.2 < exact
