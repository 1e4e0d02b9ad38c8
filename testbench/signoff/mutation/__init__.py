"""The parts of the mutation item."""
