"""Proofs of properties of the RTL. See docs/proofs.md."""
