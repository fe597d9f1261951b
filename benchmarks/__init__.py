"""Measure the speed of sfuc's methods and the cost of their schedules.

Run ``python -m benchmarks``. The latest results are in ``docs/benchmarks.md``.
"""
