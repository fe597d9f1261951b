"""What is cached for one solve cannot be changed, or leak, into another."""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

import sfuc
from sfuc.case.samples import samples
from sfuc.components.system import system_of


def arrays_in(value):
    if isinstance(value, np.ndarray):
        yield value
    elif is_dataclass(value):
        for field in fields(value):
            yield from arrays_in(getattr(value, field.name))
    elif isinstance(value, tuple):
        for item in value:
            yield from arrays_in(item)


@pytest.fixture(scope="module")
def with_storage():
    return next(case for sample in samples() if (case := sfuc.load_case(sample.name)).storage)


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_every_array_of_a_system_is_read_only(sample):
    arrays = list(arrays_in(system_of(sfuc.load_case(sample.name))))
    assert len(arrays) > 20
    assert not any(array.flags.writeable for array in arrays)


def test_a_storage_plan_cannot_be_changed(with_storage):
    result = sfuc.solve(with_storage)
    with pytest.raises(ValueError, match="read-only"):
        result.plan.resources.charge[:] = 0
    assert not any(array.flags.writeable for array in arrays_in(result.plan.resources))


def test_writing_into_a_result_does_not_change_the_next_solve(with_storage):
    first = sfuc.solve(with_storage)
    cost = first.total_cost
    for array in arrays_in(first.stages):
        if array.flags.writeable:
            array[...] = 0
    assert sfuc.solve(with_storage).total_cost == cost


def test_the_net_case_has_the_name_of_its_own_case(with_storage):
    for name in ("first user", "second user"):
        result = sfuc.solve(replace(with_storage, name=name))
        assert result.net_case.name == result.plan.net_case.name == name
