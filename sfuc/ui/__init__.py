"""The only package that imports Streamlit: a folder for each page, and what they share."""
