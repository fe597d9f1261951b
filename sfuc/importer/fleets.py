# ALIAS fleets -> generator_tables (take_fleet -> read_generator_tables)
from sfuc.importer.generator_tables import read_generator_tables as take_fleet

__all__ = ["take_fleet"]
