// The benchmarks' baseline: a bare Verilator loop, two eval() a cycle, that checks nothing.
//
//   bare STIMULUS REPEATS
//
// STIMULUS holds pairs of 32-bit words: the packed inputs, and the cycles for which they hold.
// It prints the loop's seconds, and the last contrast_o to show that the core took the stimulus.
#include "Vcore.h"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Run {
    uint32_t inputs, cycles;
};

int main(int argc, char** argv) {
    FILE* file = argc == 3 ? fopen(argv[1], "rb") : nullptr;
    if (!file) return 2;
    std::vector<Run> runs;
    for (Run run; fread(&run, sizeof run, 1, file) == 1;) runs.push_back(run);

    VerilatedContext context;
    Vcore core{&context};
    const auto start = std::chrono::steady_clock::now();
    for (int repeats = atoi(argv[2]); repeats > 0; --repeats) {
        for (const Run run : runs) {
#include "apply_inputs.h"
            for (uint32_t cycle = 0; cycle < run.cycles; ++cycle) {
                core.clk_i = 0;
                core.eval();
                core.clk_i = 1;
                core.eval();
            }
        }
    }
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    printf("%.9f %d\n", took.count(), core.contrast_o);
}
