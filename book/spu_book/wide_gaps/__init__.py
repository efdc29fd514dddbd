"""Run times beyond simulation: the estimator, the paths across the gap, the archive's gain."""
