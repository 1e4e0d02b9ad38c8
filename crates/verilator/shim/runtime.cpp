// Verilator's runtime as one object, shared by every design.
#include "prelude.h"

// Standard output belongs to the caller, so $fwrite to it goes to standard error.
#undef stdout
#define stdout stderr

#include "verilated.cpp"
#include "verilated_threads.cpp"
#if VM_COVERAGE
#include "verilated_cov.cpp"
#endif
