"""The What if page. Its three tabs are drawn by ``try_change``, ``scenarios`` and ``sweep``."""
