"""From the bytes of a file to the tables in it, before any column is interpreted.

1. ``workbooks`` reads Excel files. For text, ``decoding`` finds the encoding and ``delimited``
   splits the lines into cells, or ``documents`` does for Markdown and LaTeX. Either way the result
   is a ``Sheet``, a grid of cells.
2. ``layout`` finds the tables on a sheet. Each is a ``RawTable``: columns under headings.

Source code has no grid, so ``code_arrays`` and ``gams`` produce their tables directly.
"""
