"""The HTTP client and the worker. It imports nothing of the server."""
