"""The dashboard's entry point: ``streamlit run app.py``."""

from sfuc.ui import navigation

navigation.route()
