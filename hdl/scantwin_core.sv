// What the five chips' modules share. It hands every change of an input to the bridge, and drives what the bridge says.
`timescale 1ps / 1ps

`ifdef __ICARUS__
`define SCANTWIN_CALL(name) $scantwin_hdl_``name
`else
`define SCANTWIN_CALL(name) scantwin_hdl_``name
`endif

// With two states, a floating pin reads as 0 unless its port pulls it up. With four, the core does the pulling, since
// Icarus lets no register drive a port that pulls.
`ifdef VERILATOR
`define SCANTWIN_PULLED_UP tri1
`define SCANTWIN_FLOATS(pin) 1'b0
`else
`define SCANTWIN_PULLED_UP wire
`define SCANTWIN_FLOATS(pin) (pin === 1'bz)
`endif

module scantwin_core #(
    parameter CHIP = "",
    // The pins' names, highest bit first. The lowest inputs are SDI, SCLK and the enable; the lowest output is SDO.
    parameter INPUT_NAMES = "",
    parameter OUTPUT_NAMES = "",
    parameter INPUTS = 4,
    // The inputs that have a resistor in the chip, and those that are known to float.
    parameter [INPUTS-1:0] PULLED_UP = 0,
    parameter [INPUTS-1:0] PULLED_DOWN = 0,
    parameter [INPUTS-1:0] FLOATING = 0,
    parameter WORD_LEVEL = 0,
    parameter TIMING_OUTPUTS = 0,
    parameter LINES_AT_ONCE = 1
) (
    input clock,
    input [INPUTS-1:0] inputs,
    output reg [31:0] levels = 0,
    output reg [31:0] driven = 0,
    input word_clock,
    output reg [63:0] word = 0,
    output reg word_valid = 0
);
  // Inlined, its delays would be taken in its parent's time unit.
  /* verilator no_inline_module */

  // With no pin to move, the bridge's other work can wait for the clock's next edge. An alarm that is always pending
  // would slow every edge in Verilator.
`ifndef __ICARUS__
  localparam DEFERS_CHORES = WORD_LEVEL != 0 && TIMING_OUTPUTS == 0;

  import "DPI-C" function int scantwin_hdl_open(
    string chip, string input_names, string output_names, int word_level, int timing_outputs, int lines_at_once);
  import "DPI-C" function int scantwin_hdl_inputs(int id, longint now, longint edges, int high, int low);
  import "DPI-C" function int scantwin_hdl_clock(int id, longint now, longint edges, int is_rising);
  import "DPI-C" function longint scantwin_hdl_outputs(
    int id, longint now, longint edges, output longint due, output longint chores_due);
  import "DPI-C" function int scantwin_hdl_chores(int id, longint now, longint edges);
  import "DPI-C" function longint scantwin_hdl_word(int id, longint now, longint edges, output longint count);
  import "DPI-C" function longint scantwin_hdl_next_word(int id);
  import "DPI-C" function int scantwin_hdl_task(
    int id, longint now, longint edges, string name, string text, int number);
`endif

  localparam [63:0] NEVER = 64'h7fff_ffff_ffff_ffff;
  integer id = -1, result, pin;
  reg [63:0] now, edges = 0, edges_at_look = 1, outputs, due, chores_due = 0, alarm_at = 0, alarm = 0, words_left = 0;
  reg [31:0] high = 0, low = 0;
  // Every reason to look at the outputs adds one. Verilator tests each signal of a sensitivity list at every edge.
  reg [31:0] wakes = 0, wakes_seen = 0;
  reg [INPUTS-1:0] last_inputs;
  reg has_started = 0, has_inputs = 0, floats;

  // A bench may call a task before this module's own first statement has run.
  function integer opened(input unused);
    if (id < 0)
      id = `SCANTWIN_CALL(open)(CHIP, INPUT_NAMES, OUTPUT_NAMES, WORD_LEVEL, TIMING_OUTPUTS, LINES_AT_ONCE);
    opened = id;
  endfunction

  // Gives the count of mistakes.
  function integer run(input string name, input string text, input integer number);
    id  = opened(0);
    now = $time;
    run = `SCANTWIN_CALL(task)(id, now, edges, name, text, number);
    if (run < 0) $fatal(1, "the %0s's twin has failed: the line above says why", CHIP);
    wakes = wakes + 1;
    words_left = 0;
  endfunction

  // The inputs are first read once the bench's initial values have reached them.
  initial begin
    id = opened(0);
    #1 has_started = 1;
    wakes = wakes + 1;
  end

`ifndef __ICARUS__
  final if (id >= 0) result = scantwin_hdl_chores(id, $time, edges);
`endif

  // Most edges are only counted, so that a long wait is cheap.
  reg awaits_fall = 0;
  always @(posedge clock) begin
`ifndef __ICARUS__
    if (DEFERS_CHORES && $time >= chores_due) begin
      id = opened(0);
      now = $time;
      result = `SCANTWIN_CALL(chores)(id, now, edges);
      wakes = wakes + 1;
    end
`endif
    edges = edges + 1;
    if (edges == edges_at_look) begin
      id = opened(0);
      now = $time;
      result = `SCANTWIN_CALL(clock)(id, now, edges, 1);
      edges_at_look = edges + result;
      wakes = wakes + 1;
      awaits_fall = 1;
    end
  end

  // Each simulator gets the form that costs it least.
  if (!WORD_LEVEL) begin : duty
`ifdef VERILATOR
    always @(negedge clock) if (awaits_fall)
`else
    always wait (awaits_fall) @(negedge clock)
`endif
    begin
      now = $time;
      result = `SCANTWIN_CALL(clock)(id, now, edges, 0);
      awaits_fall = 0;
    end
  end

  task give_inputs;
    // Most changes are on the serial port, and Icarus is slow in a loop.
    if (has_inputs && ^inputs[2:0] !== 1'bx && inputs[INPUTS-1:3] === last_inputs[INPUTS-1:3])
      {high[2:0], low[2:0]} = {inputs[2:0], ~inputs[2:0]};
    else
      for (pin = 0; pin < INPUTS; pin = pin + 1) begin
        floats = FLOATING[pin] || `SCANTWIN_FLOATS(inputs[pin]);
        high[pin] = floats ? !PULLED_DOWN[pin] : inputs[pin] === 1'b1;
        low[pin] = floats ? !PULLED_UP[pin] : inputs[pin] === 1'b0;
      end
    if (`SCANTWIN_CALL(inputs)(id, now, edges, high, low) != 0) wakes_seen = wakes - 1;
    last_inputs = inputs;
    has_inputs  = 1;
  endtask

`ifdef VERILATOR
  always @(inputs, wakes)
`else
  always @(inputs, wakes, alarm)
`endif
    if (has_started) begin
      now = $time;
      if (!has_inputs || inputs !== last_inputs) give_inputs;
      if (alarm == now || wakes != wakes_seen) begin
        wakes_seen = wakes;
        if (WORD_LEVEL) words_left = 0;
`ifdef __ICARUS__
        {driven, levels} <= $scantwin_hdl_outputs(id, now, edges, due);
`else
        // Assigned to a concatenation, the call would be made once for each part in Verilator.
        outputs = scantwin_hdl_outputs(id, now, edges, due, chores_due);
        {driven, levels} <= outputs;
        if (DEFERS_CHORES ? chores_due == 0 : chores_due < due) due = chores_due;
`endif
        if (due == 0) $fatal(1, "the %0s's twin has failed: the line above says why", CHIP);
        // An alarm that has been overtaken still rings, and does no harm.
        else if (due != NEVER && (alarm_at <= now || due < alarm_at)) begin
          alarm_at = due;
`ifdef VERILATOR
          fork
            #(due - now) wakes = wakes + 1;
          join_none
`else
          alarm <= #(due - now) due;
`endif
        end
      end
    end

  if (WORD_LEVEL) begin : words
    always @(posedge word_clock)
      if (words_left > 1) begin
        words_left = words_left - 1;
        word <= `SCANTWIN_CALL(next_word)(id);
      end else if (has_started) begin
        now = $time;
        word <= `SCANTWIN_CALL(word)(id, now, edges, words_left);
        word_valid <= words_left != 0;
        if (&words_left) $fatal(1, "the %0s's twin has failed: the line above says why", CHIP);
      end
  end
endmodule
