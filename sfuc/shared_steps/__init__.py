"""The steps that run before and after any method's own stages. None is in the paper."""
