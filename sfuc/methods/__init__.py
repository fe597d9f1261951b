"""The unit commitment methods. Each has a folder here and an entry in ``table.METHODS``."""
