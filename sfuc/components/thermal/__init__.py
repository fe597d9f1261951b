"""Thermal units: their arrays, cost curves, output limits and constraints."""
