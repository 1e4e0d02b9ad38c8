"""Takes a core to an iCEBreaker's bitstream, or to standard cells, and tests the result."""
