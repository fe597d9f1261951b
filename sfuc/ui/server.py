"""Streamlit's own command line, prepared for sfuc: ``python -m sfuc.ui.server run app.py``."""

import importlib
from contextlib import suppress


def stay_offline() -> None:
    """Keep Streamlit from asking an outside service for this machine's public address.

    It does so when a page of another site tries to connect, and has no setting against it. The
    function is private to Streamlit, so a later release may have moved it.
    """
    with suppress(ImportError):
        vars(importlib.import_module("streamlit.net_util"))["get_external_ip"] = lambda: None


if __name__ == "__main__":
    from streamlit.web.cli import main

    import sfuc.figures  # noqa: F401  (now, so that the first page does not stay blank for it)

    stay_offline()
    main(prog_name="streamlit")
