"""Where a network's buses are drawn."""

from functools import lru_cache

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints

_Point = tuple[float, float]


def line_ends(case: Case) -> Ints:
    """The two buses of each line, by their places in the case."""
    place = {name: b for b, name in enumerate(case.bus_names)}
    return np.array([(place[line.from_bus], place[line.to_bus]) for line in case.lines])


def bus_places(case: Case) -> Floats:
    """Each bus's x and y, from 0 to 1: the case's own where it has them, and laid out elsewhere."""
    given = tuple(None if bus.x is None or bus.y is None else (bus.x, bus.y) for bus in case.buses)
    return _places(given, tuple(map(tuple, line_ends(case).tolist())))


@lru_cache(maxsize=8)
def _places(given: tuple[_Point | None, ...], ends: tuple[tuple[int, int], ...]) -> Floats:
    from scipy.sparse import csr_array  # slow to import, and one bus never needs it
    from scipy.sparse.csgraph import shortest_path

    size, known = len(given), np.array([point is not None for point in given])
    places = np.array([point or (0.0, 0.0) for point in given], dtype=float)
    drawn = len({point for point in given if point}) > 1  # one point fixes nothing
    if not (drawn and known.all()):
        graph = csr_array(
            (np.ones(len(ends)), np.array(ends, dtype=np.int32).T), shape=(size, size)
        )
        hops = shortest_path(graph, directed=False, unweighted=True)
        places = _among(_filled(places, known), known, hops) if drawn else _by_stress(hops)
    return _filled(_apart(_filled(places)))


def _filled(places: Floats, among: np.ndarray | slice = slice(None)) -> Floats:
    """Stretched so that those points fill the unit square."""
    low, high = places[among].min(axis=0), places[among].max(axis=0)
    flat = high - low <= 1e-3 * (high - low).max()
    return np.where(flat, 0.5, (places - low) / np.where(flat, 1.0, high - low))


def _by_stress(hops: Floats) -> Floats:
    """Distances on the page follow the count of lines between buses.

    This is stress majorization (Gansner, Koren and North, 2004), begun from classical scaling.
    """
    size = len(hops)
    pivots = hops[:, :: max(size // 60, 1)] ** 2  # a sample of the distances is enough to begin
    pivots -= pivots.mean(axis=0)
    places = np.linalg.svd(pivots - pivots.mean(axis=1, keepdims=True), full_matrices=False)[0]
    places = places[:, :2] * hops.max() / np.abs(places[:, :2]).max()
    places += np.random.default_rng(0).normal(0, 0.05, places.shape) * (size > 3)  # parts twins
    near = np.divide(1.0, hops, out=np.zeros(hops.shape), where=hops > 0)
    inverse = np.linalg.inv(np.diag((near**2).sum(axis=1)) - near**2 + 1 / size)
    for _ in range(300 if size <= 200 else 40):
        pull = near / _distances(places).clip(1e-9)
        places = inverse @ (pull.sum(axis=1, keepdims=True) * places - pull @ places)
    if size == 3:  # a triangle has no long side to lie on, so it stands on its first
        along = (places[1] - places[0]) / np.linalg.norm(places[1] - places[0])
        places = places @ np.array([along, (-along[1], along[0])]).T
    else:
        places = places @ np.linalg.svd(places, full_matrices=False)[2].T
    return places * np.where(places[0] > places.mean(axis=0), -1, 1) * (1, -1)


def _among(places: Floats, known: np.ndarray, hops: Floats) -> Floats:
    """A bus with no place of its own goes among the nearest that have one."""
    weights = hops[~known][:, known] ** -4.0
    places[~known] = weights @ places[known] / weights.sum(axis=1, keepdims=True)
    places[~known] += np.random.default_rng(0).normal(0, 0.04, places[~known].shape)
    return places


def _apart(places: Floats) -> Floats:
    """Buses that would hide each other are pushed apart."""
    room = min(0.45 / np.sqrt(len(places)), 0.12)
    for turn in range(30 if len(places) <= 200 else 8):
        distances = _distances(places) + np.eye(len(places))
        if not turn and distances.min() < 1e-6:
            places = places + np.random.default_rng(0).normal(0, 1e-4, places.shape)
            continue
        push = 0.4 * (room - distances).clip(0) / distances.clip(1e-9)
        places = places + push.sum(axis=1, keepdims=True) * places - push @ places
    return places


def _distances(places: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    return cdist(places, places)
