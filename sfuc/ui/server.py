"""Run Streamlit's command line, kept off the internet: ``python -m sfuc.ui.server run app.py``."""

import importlib
from contextlib import suppress


def stay_offline() -> None:
    """Keep Streamlit from asking an outside service for this machine's public address.

    It asks when a page of another site tries to connect, and no setting prevents that. The function
    replaced here is private to Streamlit, so a later release may have moved it.
    """
    with suppress(ImportError):
        vars(importlib.import_module("streamlit.net_util"))["get_external_ip"] = lambda: None


if __name__ == "__main__":
    from streamlit.web.cli import main

    # Plotly is slow to import. Doing it at start-up spares the first visitor a blank page.
    import sfuc.figures  # noqa: F401

    stay_offline()
    main(prog_name="streamlit")
