"""From a table as someone wrote it to the units, load and pins of a case."""
