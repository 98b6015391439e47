"""The routes, one module a tag. Docstrings here are what /docs shows."""
