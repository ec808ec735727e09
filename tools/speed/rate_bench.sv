// Takes WORDS words from an LM98722 that is running, or with COUNTER from a module that only counts.
`timescale 1ns / 1ps

module counter (input clock, output reg [63:0] word = 0);
  always @(posedge clock) word <= word + 1;
endmodule

module rate_bench;
  reg clock = 0;
  always #11.111 clock = !clock;
  reg [63:0] words, taken = 0, sum = 0;

`ifdef BITS
  wire word_clock, bit_clock;
  wire [2:0] lanes;
  reg [63:0] word = 0;
  lm98722 #(.TIMING_OUTPUTS(0)) afe (
      .INCLK(clock), .CE(1'b0), .TXCLK(word_clock), .TXOUT0(lanes[0]), .TXOUT1(lanes[1]), .TXOUT2(lanes[2]));
  scantwin_pll pll (.in(word_clock), .out(bit_clock));
  always @(posedge bit_clock) word <= {word[60:0], lanes};
`else
  wire word_clock = clock;
  wire [63:0] word;
`ifdef COUNTER
  counter source (clock, word);
`else
  lm98722 #(.WORD_LEVEL(1), .LINES_AT_ONCE(16)) afe (.INCLK(clock), .CE(1'b0), .WORD_CLK(clock), .WORD(word));
`endif
`endif

  initial if (!$value$plusargs("words=%d", words)) $fatal(1, "how many words?");

  always @(posedge word_clock) begin
    sum   <= sum + word[15:0];
    taken <= taken + 1;
    if (taken == words) begin
      $display("sum %0d", sum);
      $finish;
    end
  end
endmodule
