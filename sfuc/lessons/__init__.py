"""Lessons as data: a case, a question, and an answer whose figures are computed live."""
