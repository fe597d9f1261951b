"""``python -m sfuc``."""

import sys

from sfuc.cli import main

sys.exit(main())
