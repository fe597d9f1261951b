"""Random MATPOWER cases, against the DC optimal power flow of PYPOWER, MATPOWER's Python port."""

import random

import numpy as np
import pytest

from tests.peers.comparison import compare, peer

pytestmark = pytest.mark.filterwarnings("ignore")  # PYPOWER's own

BUSES = 5


def cost_row(rng):
    slope = rng.randint(10, 40)
    return rng.choice([
        [2, 99, 9, 3, rng.choice([0, 0.02]), slope, rng.choice([-30, 0, 50]), 0, 0, 0],
        [2, 0, 0, 2, slope, 20, 0, 0, 0, 0],
        [1, 0, 0, 3, 20, 300, 60, 300 + 40 * slope, 90, 450 + 70 * slope],
    ])  # fmt: skip


def random_matrices(seed):
    rng = random.Random(seed)
    numbers = rng.sample(range(1, 99), BUSES)
    types = [3, *(rng.choices([1, 2, 3], weights=[20, 20, 1], k=BUSES - 1))]
    bus = [
        [number, kind, rng.randint(0, 60), 5, rng.choice([0, 0, 4]), 3, 1, 1, 0, 230, 1, 1.1, 0.9]
        for number, kind in zip(numbers, types, strict=True)
    ]
    gen = [
        [number, 0, 0, 99, -99, 1, 100, row == 0 or rng.random() < 0.85, rng.choice([80, 150]),
         rng.choice([0, 10]), *[0] * 11]
        for row, number in enumerate(numbers)
    ]  # fmt: skip
    ring = list(zip(numbers, numbers[1:] + numbers[:1], strict=True))
    branch = []
    for row, ends in enumerate([*ring, rng.sample(numbers, 2), rng.sample(numbers, 2)]):
        angle = rng.choice([0, 3, 360, 360])
        in_service = row < BUSES or rng.random() < 0.6
        branch.append([*ends, 0.01, rng.randint(1, 4) / 20, 0.02, rng.choice([0, 30, 60]), 9, 9,
                       rng.choice([0, 0, 0.9]), 0, in_service, -angle, angle])  # fmt: skip
    matrices = {"bus": bus, "gen": gen, "branch": branch, "gencost": [cost_row(rng) for _ in gen]}
    return {name: np.array(rows, dtype=float) for name, rows in matrices.items()}


def test_a_file_that_raises_no_question_has_pypowers_optimum(tmp_path):
    pypower = peer("pypower.api")

    def write_file(seed):
        lines = ["function mpc = example", "mpc.version = '2';", "mpc.baseMVA = 100;"]
        for name, matrix in random_matrices(seed).items():
            rows = ";\n".join(" ".join(map(str, row)) for row in matrix)
            lines.append(f"mpc.{name} = [\n{rows}];")
        path = tmp_path / f"{seed}.m"
        path.write_text("\n".join(lines))
        return path

    def solve(seed):
        case = {"version": "2", "baseMVA": 100.0, **random_matrices(seed)}
        result = pypower.rundcopf(case, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
        return result["f"] if result["success"] else None

    compare(40, write_file, solve)
