"""The HTTP face: routes, access, errors, logs and metrics."""
