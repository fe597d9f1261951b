"""The parts of the benchmark. Each function chooses its cases, runs them and prints its tables.

Every ``time_limit`` is in seconds, and applies to each solve.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import sfuc
from benchmarks import edits, processes, small
from benchmarks.fleets import repeated, synthetic, varied
from benchmarks.markdown import cost_text, excess_text, print_header, print_row, time_text
from benchmarks.measure import Measurement, measure, measure_pypsa, measure_warm_start
from benchmarks.systems import with_network, with_renewables_and_storage
from sfuc import Case
from sfuc.case.samples import samples
from sfuc.common.paths import DATA
from sfuc.methods.table import METHODS

_PYPSA_TIME_LIMIT = 120.0  # seconds; long enough that PyPSA ends at its gap
_MIN_HOURS = 5  # shorter samples are worked examples, too small to be worth timing


def against_pypsa(time_limit: float) -> None:
    """Compare the time, cost and memory of sfuc's methods with PyPSA's on the same cases."""
    cases = {
        "10 units": sfuc.load_case("ten_unit"),
        "100 units, copies": sfuc.load_case("ten_unit_x10"),
        "100 units, all different": varied(100, 24),
        "sdge_storage": sfuc.load_case("sdge_storage"),
        "ieee118_congested": sfuc.load_case("ieee118_congested"),
    }
    print(f"\nPyPSA {version('pypsa')}: one start-up cost, each cost curve as its chord")
    print_header(
        "Case", "Method", "Time", "Times faster", "True cost", "Above best bound", "Peak MB"
    )
    for name, case in cases.items():
        runs = _measure_methods(case, time_limit)
        runs["pypsa"] = measure_pypsa(case, _PYPSA_TIME_LIMIT)
        bound = max(run.lower_bound for run in runs.values() if run.lower_bound is not None)
        for method, run in runs.items():
            print_row(
                name,
                method,
                time_text(run.seconds),
                f"{runs['pypsa'].seconds / run.seconds:.1f}",
                cost_text(run),
                excess_text(run, bound),
                f"{run.peak_mb:.0f}",
            )


def _measure_methods(case: Case, time_limit: float) -> dict[str, Measurement]:
    """Every method on a case of thermal units alone; the two main ones on any other."""
    if not case.units_only:
        return {method: measure(case, method, time_limit) for method in ("sf", "refined")}
    return {
        "sf exact": measure(case, "sf", time_limit, reading="exact"),
        **{method: measure(case, method, time_limit) for method in METHODS},
        "refined, warm start": measure_warm_start(case, "refined"),
    }


def against_best_known(files: Sequence[Path], time_limit: float) -> None:
    """Compare ``sf`` and ``refined`` with the best known cost of each sample and of ``files``."""
    tables = DATA / "reference.csv", Path(__file__).with_name("reference.csv")
    references = pd.concat(pd.read_csv(path, index_col="case") for path in tables)
    best_known = references["best_known"].fillna(references["lower_bound"])
    print_header("Case", "sf", "Above", "Time", "refined", "Above", "Time", "Proved gap")
    for name, case in _samples_and_files(files).items():
        sf, refined = measure(case, "sf", time_limit), measure(case, "refined", time_limit)
        reference = best_known.get(name, refined.lower_bound)
        cells = []
        for run in (sf, refined):
            cells += [cost_text(run), excess_text(run, reference), time_text(run.seconds)]
        print_row(name, *cells, excess_text(refined, refined.lower_bound))


def _samples_and_files(files: Sequence[Path]) -> dict[str, Case]:
    """The cases by name. A file of thermal units alone is also solved without its reserve."""
    all_samples = {sample.name: sfuc.load_case(sample.name) for sample in samples()}
    long_samples = {name: case for name, case in all_samples.items() if case.hours >= _MIN_HOURS}
    from_files = {path.stem: sfuc.load_case(path) for path in files}
    without_reserve = {
        f"{name}, no reserve": replace(case, reserve=())
        for name, case in from_files.items()
        if case.units_only
    }
    return long_samples | from_files | without_reserve


def against_optimum() -> None:
    """Print how far each reading of SF, and ``refined``, end above the optimum of small cases."""
    variants = [{"reading": "published"}, {"reading": "exact"}, {"method": "refined"}]
    print_header("Cases", "Feasible", "Published", "Exact", "Refined")
    for title, cases in small.case_sets().items():
        excess = small.percent_above_optimum(cases, variants)
        print_row(title, str(len(excess)), *(f"{mean:.2f}%" for mean in excess.mean(axis=0)))


def what_if_accuracy() -> None:
    """Compare the change in cost that a what-if shows with the change between the two optima."""
    studies = (
        ("ten_unit, load", sfuc.load_case("ten_unit"), edits.load_edits, 100),
        ("12 different, load", varied(12, 24), edits.load_edits, 30),
        ("ten_unit_solar, storage", sfuc.load_case("ten_unit_solar"), edits.storage_edits, 20),
        ("sdge_storage, storage", sfuc.load_case("sdge_storage"), edits.storage_edits, 20),
    )
    within = f"Within ${edits.TOLERANCE_DOLLARS} or {edits.TOLERANCE_FRACTION:.0%}"
    print_header("Case and edit", "Method", "Edits", within, "Wrong sign", "Largest error")
    for name, case, make_edits, count in studies:
        for method, accuracy in edits.accuracy_by_method(case, make_edits(case, count)).items():
            print_row(
                name,
                method,
                str(count),
                f"{accuracy.share_within_tolerance:.0%}",
                str(accuracy.wrong_signs),
                f"${accuracy.largest_error:,.0f}",
            )


def growth_with_size(time_limit: float) -> None:
    """Print how the time of ``sf`` grows with the number of units and hours."""
    fleets = {"Copies": repeated, "All different": varied, "Synthetic, with ramps": synthetic}
    sizes = ((100, 24), (1000, 24), (100, 168), (1000, 168))
    print_header("Fleet", *(f"{units:,} × {hours}" for units, hours in sizes), "Peak MB")
    for name, build in fleets.items():
        smallest, *larger = (measure(build(*size), "sf", time_limit) for size in sizes)
        cells = [
            f"{time_text(run.seconds)} (× {run.seconds / smallest.seconds:.1f})"
            if run.cost
            else cost_text(run)
            for run in larger
        ]
        print_row(name, time_text(smallest.seconds), *cells, f"{larger[-1].peak_mb:.0f}")


def at_the_limits(time_limit: float) -> None:
    """Time the first run after an install, solves that hit a time limit, and the largest cases."""
    print_header("Sample", "First run", "Later runs", "Ratio")
    for name, first, later in processes.first_and_later_runs():
        print_row(name, time_text(first), time_text(later), f"{first / later:.1f}")

    print_header("Method", "Limit", "Whole process")
    for method, limit, seconds in processes.time_limited_runs():
        print_row(method, f"{limit} s", time_text(seconds))

    with_storage = partial(with_renewables_and_storage, plants=500, storage_units=100)
    print_header("Fleet", "Size", "Cost", "Time", "Peak MB")
    for name, build, units, hours in (
        ("No ramps", varied, 5000, 744),
        ("With ramps", synthetic, 1008, 744),
        ("With ramps", synthetic, 5000, 150),
        ("500 renewable plants, 100 storage units", with_storage, 1000, 168),
        ("900 buses, 1,500 lines", partial(with_network, buses=900, lines=1500), 1000, 24),
    ):
        run = measure(build(units, hours), "sf", time_limit)
        size = f"{units:,} × {hours}"
        print_row(name, size, cost_text(run), time_text(run.seconds), f"{run.peak_mb:.0f}")


def in_the_browser() -> None:
    """Print how long a user of the dashboard waits, also as a multiple of a minimal page's time."""
    from benchmarks.dashboard import timings  # only this part needs Playwright

    print_header("Step", "Time", "Times the minimal page")
    steps = list(timings())
    _, minimal_seconds = steps[-1]
    for step, seconds in steps:
        print_row(step, time_text(seconds), f"{seconds / minimal_seconds:.1f}")
