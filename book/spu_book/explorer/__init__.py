"""Run times that only the explorer shows."""
