"""Maintenance: checks too slow for the test suite, and tables for the docs."""
