"""The stops: on a confidence, which controls errors, or on a measure, which does not."""
