"""Print the benchmark's tables as Markdown: ``python -m benchmarks [PART ...]``."""

import argparse
import importlib.util
import os
import platform
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import sfuc
from benchmarks import edits, processes, small
from benchmarks.fleets import repeated, synthetic, varied
from benchmarks.measure import Measurement, measure
from benchmarks.wider import with_network, with_resources
from sfuc.case.samples import samples
from sfuc.common.paths import DATA
from sfuc.methods.table import METHODS

PARTS = ("peer", "quality", "small", "edits", "scale", "limits", "dashboard")
_CONTESTANTS = ("sf exact", *METHODS, "refined again", "pypsa")
_FEWER = ("sf", "refined", "pypsa")
_PEER_SECONDS = 120.0  # so that its time is not that of a limit


def main() -> None:
    """Run the chosen parts."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--files", nargs="+", type=Path, default=[], help="more cases for quality")
    parser.add_argument("--time-limit", type=float, default=30.0, metavar="S")
    options = parser.parse_args()
    parts = options.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    if "peer" in parts and importlib.util.find_spec("pypsa") is None:
        parser.error('the peer part needs PyPSA: pip install ".[benchmark]"')
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, "
        f"highspy {version('highspy')}, numba {version('numba')}"
    )
    if "peer" in parts:
        _against_the_peer(options.time_limit)
    if "quality" in parts:
        names = [sample.name for sample in samples() if sfuc.load_case(sample.name).hours > 4]
        _quality([*names, *options.files], options.time_limit)
    if "small" in parts:
        _head("Cases", "Feasible", "Published", "Exact", "Refined")
        for title, cases in small.sets().items():
            rows = small.excess(cases, *small.READINGS, {"method": "refined"})
            _row(title, str(len(rows)), *(f"{mean:.2f}%" for mean in rows.mean(axis=0)))
    if "edits" in parts:
        _head("Fleet", "Answer", "Edits", "Within $25 or 2%", "Wrong sign", "Largest error")
        for name, case, edited, count in (
            ("ten_unit, load", sfuc.load_case("ten_unit"), edits.load_edits, 100),
            ("12 different, load", varied(12, 24), edits.load_edits, 30),
            ("ten_unit_solar, battery", sfuc.load_case("ten_unit_solar"), edits.battery_edits, 20),
            ("sdge_storage, store", sfuc.load_case("sdge_storage"), edits.battery_edits, 20),
        ):
            for answer, cells in edits.accuracy(case, edited(case, count)).items():
                _row(name, answer, *cells)
    if "scale" in parts:
        _scale(options.time_limit)
    if "limits" in parts:
        _limits(options.time_limit)
    if "dashboard" in parts:
        from benchmarks.dashboard import timings

        _head("Step", "Time", "Times the floor")
        steps = list(timings())
        for step, seconds in steps:
            _row(step, _time(seconds), f"{seconds / steps[-1][1]:.1f}")


def _against_the_peer(time_limit: float) -> None:
    cases = {
        "10 units": sfuc.load_case("ten_unit"),
        "100 units, copies": sfuc.load_case("ten_unit_x10"),
        "100 units, all different": varied(100, 24),
        **{name: sfuc.load_case(name) for name in ("sdge_storage", "ieee118_congested")},
    }
    print(f"\nPyPSA {version('pypsa')}: one start cost, each cost curve as its chord")
    _head("Case", "Method", "Time", "Times faster", "True cost", "Above best bound", "Peak MB")
    for name, case in cases.items():
        runs = {
            each: measure(case, each, _PEER_SECONDS if each == "pypsa" else time_limit)
            for each in (_CONTESTANTS if case.units_only else _FEWER)
        }
        bound = max(run.bound for run in runs.values() if run.bound is not None)
        for each, run in runs.items():
            ratio = f"{runs['pypsa'].seconds / run.seconds:.1f}"
            memory = f"{run.peak_mb:.0f}"
            _row(name, each, _time(run.seconds), ratio, _cost(run), _above(run, bound), memory)


def _quality(sources: Sequence[str | Path], time_limit: float) -> None:
    references = DATA / "reference.csv", Path(__file__).with_name("reference.csv")
    known = pd.concat(pd.read_csv(path, index_col="case") for path in references)
    best = known["best_known"].fillna(known["lower_bound"])
    quick = ("sf", "refined")
    _head("Case", *(title for name in quick for title in (name, "Above", "Time")), "Proved gap")
    cases = {Path(source).stem: sfuc.load_case(source) for source in sources}
    for name in (source.stem for source in sources if isinstance(source, Path)):
        if cases[name].units_only:
            cases[f"{name}, no reserve"] = replace(cases[name], reserve=())
    for name, case in cases.items():
        cells = []
        runs = {method: measure(case, method, time_limit) for method in quick}
        refined = runs["refined"]
        for run in runs.values():
            cells += [_cost(run), _above(run, best.get(name, refined.bound)), _time(run.seconds)]
        _row(name, *cells, _above(refined, refined.bound))


def _scale(time_limit: float) -> None:
    _head("Fleet", "100 × 24", "1,000 × 24", "100 × 168", "1,000 × 168", "Peak MB")
    fleets = {"Copies": repeated, "All different": varied, "Synthetic, with ramps": synthetic}
    for name, build in fleets.items():
        sizes = ((100, 24), (1000, 24), (100, 168), (1000, 168))
        base, *runs = (measure(build(*size), "sf", time_limit) for size in sizes)
        cells = [
            f"{_time(run.seconds)} (× {run.seconds / base.seconds:.1f})" if run.cost else _cost(run)
            for run in runs
        ]
        _row(name, _time(base.seconds), *cells, f"{runs[-1].peak_mb:.0f}")


def _limits(time_limit: float) -> None:
    _head("Sample", "First run", "Later runs", "Ratio")
    for name, cold, warm in processes.first_runs():
        _row(name, _time(cold), _time(warm), f"{cold / warm:.1f}")
    _head("Method", "Limit", "Whole process")
    for name, limit, seconds in processes.limited_runs():
        _row(name, f"{limit} s", _time(seconds))
    _head("Fleet", "Size", "Cost", "Time", "Peak MB")
    for name, build, units, hours in (
        ("No ramps", varied, 5000, 744),
        ("With ramps", synthetic, 1008, 744),
        ("With ramps", synthetic, 5000, 150),
        ("500 plants, 100 stores", partial(with_resources, plants=500, stores=100), 1000, 168),
        ("900 buses, 1,500 lines", partial(with_network, buses=900, lines=1500), 1000, 24),
    ):
        run = measure(build(units, hours), "sf", time_limit)
        _row(name, f"{units:,} × {hours}", _cost(run), _time(run.seconds), f"{run.peak_mb:.0f}")


def _head(*titles: str) -> None:
    print()
    _row(*titles)
    _row(*["---"] * len(titles))


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _time(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def _cost(run: Measurement) -> str:
    if run.cost is None:
        return "no valid schedule"
    return f"{run.cost:,.2f}{' (MILP fallback)' if run.fell_back else ''}"


def _above(run: Measurement, reference: float | None) -> str:
    if run.cost is None or not reference:
        return ""
    return f"{round(100 * (run.cost / reference - 1), 3) + 0.0:.3f}%"


if __name__ == "__main__":
    main()
