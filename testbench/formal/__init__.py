"""Proofs of properties of the RTL. See docs/evidence/proofs.md."""
