"""A result in words. Everything here reads the stages' records; nothing runs the method again."""

from sfuc.explain.beside import why_beside
from sfuc.explain.cells import why
from sfuc.explain.replay import moment, moment_count

__all__ = ["moment", "moment_count", "why", "why_beside"]
