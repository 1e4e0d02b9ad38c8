// Clocks a board's top in true time, for board.py. Times are in ns.

#include "Vboard.h"

struct Board {
  VerilatedContext context;
  Vboard top{(context.threads(1), &context)};
  double now = 0, last_edge = 0;
};

#pragma GCC visibility push(default)
extern "C" {

Board *board_new() { return new Board; }

void board_delete(Board *board) { delete board; }

uint32_t board_levels(Board *board) { return board->top.levels; }

// Pulls the pins in `low` down. Then runs to `until`, or to a change of a pin in `watched`, and
// gives the time. A half period of 0 stops the clock.
double board_run(Board *board, uint32_t low, bool locked, double half_period, double until,
                 uint32_t watched) {
  Vboard &top = board->top;
  const uint32_t before = top.levels;
  top.low = low;
  top.locked = locked;
  top.eval();
  while (!((top.levels ^ before) & watched)) {
    if (!half_period) board->last_edge = until;
    if (!half_period || board->last_edge + half_period > until) return board->now = until;
    board->now = board->last_edge += half_period;
    top.clk = !top.clk;
    top.eval();
  }
  return board->now;
}
}
#pragma GCC visibility pop
