"""Evidence that the cores are right, from other people's tools. See docs/signoff.md."""
