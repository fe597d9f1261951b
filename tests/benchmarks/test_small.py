import numpy as np

from benchmarks import small


def test_sf_ends_near_the_optimum_of_edge_cases_and_small_fleets_with_ramps():
    edge, few, *_ = small.sets(seeds=25).values()
    published, exact = np.mean(small.excess(edge + few), axis=0)
    assert 0 <= published < 1.2 < exact
