"""The parts of the Edit page: its tabs, the editors of the tables, and the status line."""
