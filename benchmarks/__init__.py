"""Measurements of speed and quality. Run ``python -m benchmarks``; see docs/benchmarks.md."""
