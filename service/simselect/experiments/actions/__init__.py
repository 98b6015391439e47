"""What can be done to an experiment. Each action checks, then changes, then answers."""
