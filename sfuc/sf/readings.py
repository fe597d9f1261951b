"""The two ways to read the paper, and the start charge that goes with each."""

from typing import get_args

from sfuc.records import Reading, StartCharge

USUAL_CHARGE: dict[Reading, StartCharge] = {"published": "none", "exact": "full"}


def settle(
    reading: Reading | None, start_charge: StartCharge | None
) -> tuple[Reading, StartCharge]:
    """Fill in what was left out. A charge alone means ``exact``, as programs have relied on."""
    if reading is None:
        reading = "published" if start_charge is None else "exact"
    if reading not in get_args(Reading):
        raise ValueError(f"reading must be published or exact, not {reading!r}")
    if start_charge not in (None, *get_args(StartCharge)):
        raise ValueError(f"start_charge must be full, spread or none, not {start_charge!r}")
    return reading, start_charge or USUAL_CHARGE[reading]
