"""What all studies found together: the verdicts, the front page and the README."""
