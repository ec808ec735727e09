// A clock multiplier for benches: a receiver's PLL. Each rising edge of `out` is in the middle of one of the TIMES equal
// parts of a period of `in`, so with TXCLK as `in` it is in the middle of each bit.
`timescale 1ps / 1ps

module scantwin_pll #(
    parameter TIMES = 7
) (
    input in,
    output reg out = 0,
    output reg locked = 0
);
  // Inlined, its delays would be taken in its parent's time unit.
  /* verilator no_inline_module */

  reg [63:0] edge_at = 0, period = 0, last_period = 0;
  reg [31:0] cycles = 0;
  integer half;

  always @(posedge in) begin
    last_period = period;
    period = $time - edge_at;
    edge_at = $time;
    // Within a sixteenth, which follows a spread clock.
    locked = 16 * period > 15 * last_period && 15 * period < 16 * last_period;
    if (locked) cycles = cycles + 1;
  end

  // Each edge is timed from the input's, so that rounding does not add up.
  reg [63:0] from, span;
  always begin
    @(cycles);
    {from, span} = {edge_at, period};
    out = 0;
    for (half = 1; half < 2 * TIMES; half = half + 1) #(from + span * half / (2 * TIMES) - $time) out = half[0];
  end
endmodule
