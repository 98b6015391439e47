"""How actions are run: locks, loading and saving, the cache, shared commits, idempotency."""
