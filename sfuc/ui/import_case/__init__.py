"""The parts of the Import page: its inputs, its summary, and a panel for each table."""
