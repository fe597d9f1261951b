"""Where each bus is drawn in the network diagram.

A bus keeps the coordinates that the case gives it. The others are laid out so that distances on
the page follow the number of lines between buses. Positions are arrays of (buses, 2), with x and y.
Random offsets are seeded, so that a network is always drawn the same way.
"""

from functools import lru_cache

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints, read_only

_Coordinates = tuple[float, float]

_MAX_BUSES_IN_FULL = 200  # larger networks get fewer iterations, each of which is O(buses²)
_PIVOT_COUNT = 60  # roughly how many buses' distances are enough for the initial layout


def line_ends(case: Case) -> Ints:
    """The indices of the from-bus and the to-bus of each line of ``case``, (lines, 2)."""
    index_of = {name: b for b, name in enumerate(case.bus_names)}
    return np.array([(index_of[line.from_bus], index_of[line.to_bus]) for line in case.lines])


def bus_positions(case: Case) -> Floats:
    """The x and y of each bus of ``case``, from 0 to 1, (buses, 2). The array is read-only."""
    given = tuple(None if bus.x is None or bus.y is None else (bus.x, bus.y) for bus in case.buses)
    ends = tuple((start, end) for start, end in line_ends(case).tolist())
    return _lay_out(given, ends)


@lru_cache(maxsize=8)
def _lay_out(given: tuple[_Coordinates | None, ...], ends: tuple[tuple[int, int], ...]) -> Floats:
    """The positions, from each bus's own coordinates, if any, and the buses at each line's ends."""
    is_given = np.array([point is not None for point in given])
    positions = np.array([point or (0.0, 0.0) for point in given], dtype=float)
    distinct_points = {point for point in given if point is not None}
    if len(distinct_points) <= 1:  # one point sets neither a scale nor a direction
        positions = _stress_layout(_hop_counts(len(given), ends))
    elif not is_given.all():
        positions = _fit_unit_square(positions, is_given)
        positions = _place_missing(positions, is_given, _hop_counts(len(given), ends))
    positions = _push_apart(_fit_unit_square(positions))
    return read_only(_fit_unit_square(positions))


def _hop_counts(bus_count: int, ends: tuple[tuple[int, int], ...]) -> Floats:
    """The fewest lines on a path between each two buses, (buses, buses)."""
    from scipy.sparse import csr_array  # slow to import, and a case without lines never needs it
    from scipy.sparse.csgraph import shortest_path

    from_buses, to_buses = np.array(ends, dtype=np.int32).T
    graph = csr_array((np.ones(len(ends)), (from_buses, to_buses)), shape=(bus_count, bus_count))
    return shortest_path(graph, directed=False, unweighted=True)


def _fit_unit_square(positions: Floats, fitted: Bools | slice = slice(None)) -> Floats:
    """Stretch the layout so that the ``fitted`` buses, by default all, span 0 to 1 on each axis.

    An axis on which they hardly differ is set to 0.5.
    """
    low, high = positions[fitted].min(axis=0), positions[fitted].max(axis=0)
    extent = high - low
    is_flat = extent <= 1e-3 * extent.max()
    return np.where(is_flat, 0.5, (positions - low) / np.where(is_flat, 1.0, extent))


def _stress_layout(hops: Floats) -> Floats:
    """Lay out every bus by stress majorization (Gansner, Koren and North, 2004).

    It minimises the sum over pairs of buses of (distance[i, j] - hops[i, j])² / hops[i, j]².
    """
    bus_count = len(hops)
    positions = _classical_scaling(hops)
    if bus_count > 3:  # separates buses that are equally far from all the others
        positions += _jitter(0.05, positions.shape)

    inverse_hops = np.divide(1.0, hops, out=np.zeros(hops.shape), where=hops > 0)
    weights = inverse_hops**2
    laplacian = np.diag(weights.sum(axis=1)) - weights
    inverse_laplacian = np.linalg.inv(laplacian + 1 / bus_count)  # the constant makes it regular
    for _ in range(300 if bus_count <= _MAX_BUSES_IN_FULL else 40):
        pull = inverse_hops / _distances(positions).clip(1e-9)
        target = pull.sum(axis=1, keepdims=True) * positions - pull @ positions
        positions = inverse_laplacian @ target
    return _orient(positions)


def _classical_scaling(hops: Floats) -> Floats:
    """An initial layout: the two leading singular vectors of the centred squared distances."""
    squared = hops[:, :: max(len(hops) // _PIVOT_COUNT, 1)] ** 2
    squared -= squared.mean(axis=0)
    centred = squared - squared.mean(axis=1, keepdims=True)
    leading_vectors = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    return leading_vectors * hops.max() / np.abs(leading_vectors).max()


def _orient(positions: Floats) -> Floats:
    """Turn the layout so that its long axis is horizontal, with the first bus at the top left."""
    if len(positions) == 3:  # a triangle has no long axis, so its first side is used
        side = positions[1] - positions[0]
        cos, sin = side / np.linalg.norm(side)
        axes = np.array([(cos, sin), (-sin, cos)])
    else:
        axes = np.linalg.svd(positions, full_matrices=False)[2]
    positions = positions @ axes.T
    first_to_bottom_left = np.where(positions[0] > positions.mean(axis=0), -1, 1)
    upside_down = (1, -1)
    return positions * first_to_bottom_left * upside_down


def _place_missing(positions: Floats, is_given: Bools, hops: Floats) -> Floats:
    """Put each bus without coordinates at a weighted mean of the nearest buses that have them."""
    missing = ~is_given
    weights = hops[missing][:, is_given] ** -4.0
    placed = positions.copy()
    placed[missing] = weights @ positions[is_given] / weights.sum(axis=1, keepdims=True)
    placed[missing] += _jitter(0.04, placed[missing].shape)
    return placed


def _push_apart(positions: Floats) -> Floats:
    """Move buses away from each other where their markers would overlap."""
    bus_count = len(positions)
    wanted_distance = min(0.45 / np.sqrt(bus_count), 0.12)
    for iteration in range(30 if bus_count <= _MAX_BUSES_IN_FULL else 8):
        distances = _distances(positions) + np.eye(bus_count)  # a bus does not push itself
        if iteration == 0 and distances.min() < 1e-6:
            # Two buses on one spot have no direction in which to push each other.
            positions = positions + _jitter(1e-4, positions.shape)
            continue
        push = 0.4 * (wanted_distance - distances).clip(0) / distances.clip(1e-9)
        positions = positions + push.sum(axis=1, keepdims=True) * positions - push @ positions
    return positions


def _jitter(deviation: float, shape: tuple[int, ...]) -> Floats:
    return np.random.default_rng(0).normal(0, deviation, shape)


def _distances(positions: Floats) -> Floats:
    """The distance on the page between each two buses, (buses, buses)."""
    from scipy.spatial.distance import cdist

    return cdist(positions, positions)
