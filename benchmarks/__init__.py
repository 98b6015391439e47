"""Long studies and timings. Run one as `python -m benchmarks.NAME`; each prints Markdown."""
