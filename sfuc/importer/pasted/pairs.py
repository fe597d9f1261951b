"""Read text that is pasted into the editor of a cost curve or of start-up costs."""

from typing import NamedTuple

import pandas as pd

from sfuc.case.schema import Field
from sfuc.importer.pasted.block import split_block, transposed
from sfuc.importer.pasted.headings import PastedColumn
from sfuc.importer.pasted.target import PasteTarget
from sfuc.importer.pasted.values import read_values
from sfuc.importer.questions import ImportDialog, UnansweredError

# Each half of a pair is read like the column of the unit table that has its unit of measure.
_READ_LIKE = {"MW": "p_max", "$/h": "cost_fixed", "hours off": "min_down", "$": "hot_start_cost"}


class PastedPairs(NamedTuple):
    """The numbers read from a pasted text."""

    rows: list[list[float | None]]  # None is a blank
    notes: list[str]  # a sentence on each thing that had to be interpreted


def read_pairs(text: str, field: Field, first_side: int) -> PastedPairs:
    """Read the rows of numbers in ``text``.

    Args:
        text: The clipboard's text, untouched.
        field: The unit's field that is being edited, such as ``cost_points``.
        first_side: The selected column: 0 for the first number of a pair, 1 for the second.

    Raises:
        ValueError: If the text is not clearly numbers that fit. The message finishes the sentence
            "Nothing was pasted, because ...".
    """
    labels = {_READ_LIKE[unit]: unit for unit in field.unit.split(":")[first_side:]}
    names = list(labels)
    frame = pd.DataFrame(columns=names)
    target = PasteTarget(table="units", frame=frame, labels=labels, row=0, columns=names)
    dialog = ImportDialog({})
    try:
        cells = transposed(split_block(text, target, dialog))
        if len(cells) > len(names):
            raise ValueError("it is wider than the table")
        columns = [PastedColumn(name, each) for name, each in zip(names, cells, strict=False)]
        values = read_values(columns, target, 0, dialog)
    except UnansweredError:
        raise ValueError(
            "a point or comma in it could mark decimals, thousands or a new cell. "
            "Paste the numbers without separators of thousands, or type them"
        ) from None
    rows = [list(row) for row in zip(*values.values(), strict=True)]
    return PastedPairs(rows, [notice.text for notice in dialog.notices])
