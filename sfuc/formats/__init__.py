"""Files with an exact layout, written and read: one module for each."""
