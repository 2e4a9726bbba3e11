"""A student's own folder: filling it, and reading how far the work has come."""
