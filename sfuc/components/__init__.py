"""The parts of a power system."""
