"""From the bytes of a file to sheets of cells, and from sheets to the tables on them."""
