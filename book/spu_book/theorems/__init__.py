"""The four theorems and the two lemmas against true run times."""
