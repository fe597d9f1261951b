"""The parts of the Compare page: the methods on one case, and the results in the paper."""
