"""The dashboard's parts; the only package that imports Streamlit. A page looks like this::

from sfuc.ui import frame, show, solving

with frame.page("Results"):
    result = solving.require_result()
    show.figure(some_figure(result), key="some", alt="What it shows")
"""
