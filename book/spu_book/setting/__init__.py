"""The problem and the algorithms, drawn for the first two chapters."""
