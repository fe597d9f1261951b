"""What one cell says: a number, a unit of measure, a column heading or a time."""
