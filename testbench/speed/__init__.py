"""Measurements for docs/performance.md and docs/captures.md."""
