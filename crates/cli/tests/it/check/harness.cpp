// A user's harness for the LM1262. With the argument `race`, inputs change in the time stamp of the
// edge that samples them; without, half a cycle before it.
#include <cstring>

#include "Vlm1262_core.h"
#include "verilated_vcd_c.h"

int main(int argc, char** argv) {
    const bool race = argc > 1 && !std::strcmp(argv[1], "race");
    VerilatedContext context;
    context.randReset(2);
    context.traceEverOn(true);
    Vlm1262_core core{&context};
    VerilatedVcdC dump;
    core.trace(&dump, 9);
    dump.open("dump.vcd");

    core.hflyback_i = core.clamp_i = core.vblank_i = core.sandcastle_i = 0;
    core.supply_ok_i = 1;
    core.rst_ni = 0;
    uint64_t time = 0;
    auto hold = [&](bool scl, bool sda) {
        for (int half = 0; half < 20; ++half) {
            core.clk_i = half % 2;
            if (core.clk_i == race || time == 0) {
                core.scl_i = scl;
                core.sda_i = sda && !core.sda_oe_o;
            }
            core.eval();
            dump.dump(time += 41667);
        }
    };
    hold(1, 1);
    core.rst_ni = 1;
    hold(1, 1);
    hold(1, 0);
    for (int nine_bits : {0xDC << 1 | 1, 0x02 << 1 | 1, 0x15 << 1 | 1}) {
        for (int bit = 8; bit >= 0; --bit) {
            hold(0, nine_bits >> bit & 1);
            hold(1, nine_bits >> bit & 1);
        }
    }
    hold(0, 0);
    dump.close();
}
