"""The server around the app: HTTP, caches and their limits."""
