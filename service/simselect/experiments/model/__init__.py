"""What an experiment is, in memory. The time and the log come in as arguments."""
