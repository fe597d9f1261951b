"""Setting results side by side: our three methods, and the paper's published figures."""
