"""Models of the whole system: economic dispatch and the unit commitment MILP."""
