"""Work that starts by the clock, and requests that wait for it. It runs on the event loop."""
