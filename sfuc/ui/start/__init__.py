"""The Start page: ``picker`` chooses a case, and ``overview`` shows its schedule."""
