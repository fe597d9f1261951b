"""Peers' tables of generators, read by their documentation instead of by their headings' sense."""

import pandas as pd

from sfuc.formats.remarks import Remarks
from sfuc.importer.exact import agree
from sfuc.importer.gathering import Gathering
from sfuc.importer.generator_tables import genx, rts_gmlc
from sfuc.importer.generator_tables.builder import FleetBuilder
from sfuc.importer.opening import File

_READERS = ((rts_gmlc.recognises, rts_gmlc.read), (genx.recognises, genx.read))


def read_generator_tables(work: Gathering, files: list[File]) -> None:
    """Put the units, plants and stores of such a table into the frames, if there is one.

    Whoever maps a column of the units by hand has the table read like any other.
    """
    if any(key.startswith(("units:", "units-table", "columns")) for key in work.interview.answers):
        return
    for recognises, read in _READERS:
        if not (
            tables := [table for table in work.free(files) if table.lines and recognises(table)]
        ):
            continue
        work.fleet = True
        work.claim(tables)
        fleet = FleetBuilder(work, Remarks(tables[0].place))
        read(tables, fleet)
        work.reading.optional += [kind for kind in fleet.offered if kind != "units"]
        agree(fleet.remarks, work.interview)
        for kind, rows in fleet.rows.items():
            work.reading.frames[kind] = pd.DataFrame(rows, dtype=object)
        return
