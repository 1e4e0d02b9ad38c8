// The C interface of one compiled design. src/rtl.rs is its other half.
#include "prelude.h"

#include "verilated.h"

#include <cstdarg>
#include <cstddef>
#include <cstring>
#include <mutex>

// Verilator keeps one generator a thread, so $random would depend on what else the thread ran.
static uint64_t instance_random();
#define VL_RANDOM_I() (IData(instance_random()))
#define VL_RANDOM_Q() (instance_random())
#define VL_URANDOM_RANGE_I(a, b) (random_between(a, b))
static inline IData random_between(IData a, IData b) {
    return std::min(a, b) + instance_random() % (uint64_t(std::max(a, b)) - std::min(a, b) + 1);
}

// Generated: Verilator's output, and the tables LM12XX_INPUTS and LM12XX_OUTPUTS.
#include "design.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

struct Setup {
    uint64_t seed;
    uint32_t inputs;
    int argc;
    const char** argv;
    void (*print)(const void* printer, const char* text);
    const void* printer;
};

struct Status {
    uint64_t outputs[4];
    const char* halt;
};

namespace {

using Root = Vcore___024root;

// Unwinds out of the design, which may be in a loop that would never end.
struct Halt {
    std::string cause;
};

struct Instance final : VerilatedContext {
    Status status{};
    Setup setup;
    std::unique_ptr<Vcore> core;
    uint64_t cycles = 0;
    uint64_t random_state;
    bool powering_up = false;
    std::string last_printed;
    std::string cause;

    void halt(const std::string& why) {
        cause = why;
        status.halt = cause.c_str();
    }
};

Instance& current() { return *static_cast<Instance*>(Verilated::threadContextp()); }

template <typename Action>
inline void guarded(Instance& self, Action action) {
    Verilated::threadContextp(&self);
    try {
        action();
    } catch (const Halt& halt) {
        self.halt(halt.cause);
    } catch (const std::exception& error) {
        self.halt(error.what());
    }
}

[[noreturn]] void halt_at(const char* file, int line, const std::string& what) {
    if (!file || !file[0]) throw Halt{what};
    throw Halt{std::string(file) + ":" + std::to_string(line) + ": " + what};
}

inline void apply(Root& root, uint32_t inputs) {
#define APPLY(name, lsb, width) root.name = inputs >> lsb & ((1 << width) - 1);
    LM12XX_INPUTS(APPLY)
}

// Returns whether any output differs from the last call's.
inline bool sample(const Root& root, Status& status) {
    uint64_t words[4] = {};
#define PACK(name, lsb, width) words[lsb / 64] |= uint64_t(root.name) << lsb % 64;
    LM12XX_OUTPUTS(PACK)
    if (std::memcmp(words, status.outputs, sizeof words) == 0) return false;
    std::memcpy(status.outputs, words, sizeof words);
    return true;
}

inline void eval(Instance& self, Root& root) {
#if LM12XX_DIRECT
    Vcore___024root___eval(&root);
#else
    self.core->eval();
#endif
}

void power_up(Instance& self) {
    Root& root = *self.core->rootp;
    root.clk_i = 0;
    apply(root, self.setup.inputs);
#if LM12XX_DIRECT
    Vcore___024root___eval_static(&root);
    Vcore___024root___eval_initial(&root);
    // Until reset has spread, the design's own checks would only object to its random state.
    self.powering_up = true;
    Vcore___024root___eval_settle(&root);
#endif
    eval(self, root);
    self.powering_up = false;
    sample(root, self.status);
#if VM_COVERAGE
    // Leaving a random state is no merit of the stimulus.
    self.coveragep()->zero();
#endif
}

}  // namespace

// SplitMix64.
static uint64_t instance_random() {
    uint64_t z = current().random_state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

int lm12xx_printf(const char* format, ...) {
    Instance& self = current();
    if (self.powering_up) return 0;
    char* text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) return length;
    self.setup.print(self.setup.printer, text);
    self.last_printed = text;
    free(text);
    return length;
}

uint64_t vl_time_stamp64() {
    const Instance& self = current();
    return self.cycles * std::pow(10.0, -self.timeprecision()) / LM12XX_CLOCK_HZ;
}

void vl_finish(const char* file, int line, const char*) {
    if (!current().powering_up) halt_at(file, line, "$finish");
}

void vl_stop(const char* file, int line, const char*) {
    if (current().powering_up) return;
    // $error, $fatal and assertions print their message and then stop.
    const std::string& text = current().last_printed;
    const size_t start = text.find("Assertion failed");
    if (start == std::string::npos) halt_at(file, line, "$stop");
    halt_at(file, line, text.substr(start, text.find_last_not_of('\n') + 1 - start));
}

void vl_stop_maybe(const char* file, int line, const char* scope, bool) {
    vl_stop(file, line, scope);
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    halt_at(file, line, message);
}

EXPORT Instance* lm12xx_new(const Setup* setup) {
    // Seeding any context reseeds the generator of every thread.
    static std::mutex seeding;
    const std::lock_guard<std::mutex> lock{seeding};

    Instance& self = *new Instance;
    self.setup = *setup;
    self.random_state = setup->seed;
    guarded(self, [&] {
        self.threads(1);
        self.randReset(2);
        // To Verilator, seed 0 means "choose one".
        self.randSeed(1 + instance_random() % INT32_MAX);
        self.commandArgs(setup->argc, setup->argv);
        self.core.reset(new Vcore{&self});
        power_up(self);
    });
    return &self;
}

EXPORT const Status* lm12xx_status(const Instance* self) { return &self->status; }

EXPORT uint64_t lm12xx_run(Instance* instance, uint32_t inputs, uint64_t limit) {
    Instance& self = *instance;
    const uint64_t start = self.cycles;
    guarded(self, [&] {
        Root& root = *self.core->rootp;
        do {
            ++self.cycles;
            root.clk_i = 1;
            eval(self, root);
            if (inputs != self.setup.inputs) {
                self.setup.inputs = inputs;
                apply(root, inputs);
                eval(self, root);
            }
            root.clk_i = 0;
            eval(self, root);
        } while (!sample(root, self.status) && self.cycles - start < limit);
    });
    return self.cycles - start;
}

// Runs the final blocks, and writes the coverage counts if there is a path for them.
EXPORT void lm12xx_delete(Instance* self, const char* coverage) {
    if (!self->status.halt) guarded(*self, [&] { self->core->final(); });
#if VM_COVERAGE
    if (coverage) guarded(*self, [&] { self->coveragep()->write(coverage); });
#endif
    Verilated::threadContextp(self);
    delete self;
}
