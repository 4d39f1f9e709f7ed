"""The frame and shared widgets: the only part of the package that imports streamlit."""
