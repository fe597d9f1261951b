"""The paper's method: one file for each box of its flowchart, and the two searches they use."""
