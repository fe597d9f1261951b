"""Every method gives release 0.2.0's cost on every sample."""

import csv
import platform
from importlib import metadata
from pathlib import Path

import pytest

import sfuc
from sfuc.case.samples import samples
from sfuc.runtime.kernels import always_compiled

with (Path(__file__).parent / "data" / "release_0.2.0" / "costs.csv").open(newline="") as file:
    COSTS = list(csv.DictReader(file))

# A search that stops at a gap ends on a schedule that depends on the build of HiGHS.
SAME_HIGHS = (metadata.version("highspy"), platform.machine()) == ("1.16.1", "x86_64")
MILP_GAP = 1e-3  # at the default gap, the time limit would decide the cost of the large samples


def test_the_table_covers_every_sample_and_method():
    assert len(COSTS) == 21 * 6
    assert {row["sample"] for row in COSTS} <= {sample.name for sample in samples()}


@pytest.mark.parametrize("row", COSTS, ids=lambda row: f"{row['sample']}-{row['method']}")
def test_the_cost_is_the_releases(row):
    gap = MILP_GAP if row["method"] == "milp" else None
    with always_compiled():
        result = sfuc.solve(sfuc.load_case(row["sample"]), row["method"], time_limit=600, gap=gap)
    if SAME_HIGHS or row["method"] not in ("refined", "milp"):
        assert (result.status, f"{result.total_cost:.2f}") == (row["status"], row["cost"])
    else:
        assert result.total_cost == pytest.approx(float(row["cost"]), rel=MILP_GAP)
