"""Parsers for the text of one spreadsheet cell: a number, a unit of measure, a heading or a time.

These are the lowest level of the importer. They know nothing of files or of a cell's neighbours.
"""
