"""Measurements for docs/evidence/performance.md and docs/reference/captures.md."""
