"""The lessons and the commitment exercise of the dashboard's Lessons page.

A lesson is a TOML file with a case, a question and an answer. The figures in the answer are not
stored: they are computed by solving the case. ``docs/lessons.md`` describes the file format.
"""
