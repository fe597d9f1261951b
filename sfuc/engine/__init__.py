"""What methods share: the case as arrays, dispatch, recovery, pattern searches and HiGHS."""
