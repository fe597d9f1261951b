"""The dashboard's entry point: ``streamlit run app.py``."""

from sfuc.ui import navigation, server

server.stay_offline()
navigation.route()
