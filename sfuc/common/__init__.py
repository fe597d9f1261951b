"""Array types, wording and paths that every layer uses."""
