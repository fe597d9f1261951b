"""Convert a table as someone wrote it into one of the case's tables.

1. ``choose_table`` and ``classify`` decide which of the case's tables it is.
2. ``mapping`` and the ``*_columns`` modules give each column a role: the field that it holds, or a
   quantity, such as a heat rate, from which a field is computed. A column whose role or unit is
   in doubt is marked as unclear, and the user is asked.
3. ``units``, ``load``, ``components`` and ``series`` convert the cells to the case's units.
   For hourly tables, ``row_times``, ``timeline`` and ``hourly`` first turn the rows into hours.
"""
