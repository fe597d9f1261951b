"""The Results page: ``headline`` and ``downloads`` are at the top, and ``tabs`` lists the rest."""
