"""Stepping through a solve: the flowchart, the replay of decisions, and asking why."""
