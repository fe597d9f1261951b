"""The exit statuses of the ``sfuc`` command. Scripts rely on these numbers."""

SUCCESS = 0
NO_SCHEDULE = 1  # none was found, or the one that was given failed the check
BAD_INPUT = 2  # also a file that cannot be written, or a port that cannot be used
INTERNAL_ERROR = 3  # a bug in sfuc
# By the shell's convention, these are 128 plus the number of the signal.
INTERRUPTED = 130
BROKEN_PIPE = 141
