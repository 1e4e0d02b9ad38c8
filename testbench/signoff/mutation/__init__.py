"""The parts of the mutation check."""
