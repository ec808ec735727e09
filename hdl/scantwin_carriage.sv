// The stepper driver and the home sensor of a board that has a carriage. It belongs to the simulation's first chip.
`timescale 1ps / 1ps

module scantwin_carriage (
    // A rising edge makes a step: towards the page if DIR is high.
    input STEP,
    input DIR,
    // High at home, and behind it.
    output reg HOME = 0
);
  // Inlined, its times would be taken in its parent's unit.
  /* verilator no_inline_module */

`ifndef __ICARUS__
  import "DPI-C" function int scantwin_hdl_motor(longint now, int step, int direction);
`endif

  integer answer;
  reg [63:0] now;

  task drive(input integer step);
    now = $time;
    answer = `SCANTWIN_CALL(motor)(now, step, DIR === 1'b1 ? 1 : 0);
    if (answer == 2) $fatal(1, "scantwin_carriage needs a chip's module beside it");
    if (answer < 0) $fatal(1, "the carriage's twin has failed: the line above says why");
    HOME = answer[0];
  endtask

  initial #1 drive(0);
  always @(posedge STEP) if (STEP === 1'b1 && $time > 0) drive(1);
endmodule
