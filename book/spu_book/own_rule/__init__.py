"""Survival rules of one's own beside SPU. They run live, so this study stores nothing."""
