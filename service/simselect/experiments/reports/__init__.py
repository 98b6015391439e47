"""What can be asked of an experiment. Nothing here changes one."""
