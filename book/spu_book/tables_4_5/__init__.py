"""The paper's run times on OneJumpZeroJump, and other readings of their settings."""
