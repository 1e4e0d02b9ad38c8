"""Evidence that the cores are right, beyond the regression. See docs/evidence/signoff.md."""
