"""Setting results side by side: our methods, and the paper's published figures."""
