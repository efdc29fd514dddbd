"""The law for the true time: its test against measured times, and what it says of the proofs."""
