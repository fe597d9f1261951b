"""Small problems that several methods solve, mostly for one unit at a time."""
