"""The use cases. Each runs in one transaction, and refuses before it changes anything."""
