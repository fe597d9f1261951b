"""Read the generator tables of RTS-GMLC and GenX, whose columns are documented.

For any other table, the importer infers each column's meaning from its heading. These two formats
are recognised by their headings as a whole, and then read as their documentation defines them.
One such table can hold thermal units, renewable plants and storage units together.
"""

import pandas as pd

from sfuc.formats.remarks import Remarks
from sfuc.importer.generator_tables.builder import TableBuilder
from sfuc.importer.generator_tables.genx import is_genx_table, read_genx
from sfuc.importer.generator_tables.rts_gmlc import is_rts_gmlc_table, read_rts_gmlc
from sfuc.importer.input_files import InputFile
from sfuc.importer.specified_formats import confirm_omissions
from sfuc.importer.state import ImportState

# For each format, the function that recognises a table and the one that reads all such tables.
_FORMATS = ((is_rts_gmlc_table, read_rts_gmlc), (is_genx_table, read_genx))
# The keys of the answers with which the user chooses the table of units or maps its columns.
_MANUAL_MAPPING_KEYS = ("units:", "units-table", "columns")


def read_generator_tables(state: ImportState, files: list[InputFile]) -> None:
    """Read any RTS-GMLC or GenX tables, and add the resulting tables of the case to the import.

    Nothing is done if the user maps the units' columns by hand. The table is then read like any
    other. The user is asked before anything that sfuc does not model is left out.

    Args:
        state: The import in progress.
        files: The files in which to look for the generators.
    """
    if any(key.startswith(_MANUAL_MAPPING_KEYS) for key in state.dialog.answers):
        return
    for is_in_format, read in _FORMATS:
        tables = [
            table for table in state.unclaimed_tables(files) if table.lines and is_in_format(table)
        ]
        if not tables:
            continue
        state.has_generator_tables = True
        state.claim(tables)
        builder = TableBuilder(state, Remarks(tables[0].place))
        read(tables, builder)
        state.reading.optional += builder.optional_tables
        confirm_omissions(builder.remarks, state.dialog)
        for name, rows in builder.rows.items():
            state.reading.frames[name] = pd.DataFrame(rows, dtype=object)
        return
