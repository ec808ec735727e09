// A scanner's host, in synthesisable Verilog. It steps through a ROM: serial frames, training, waits and the scan.
module host #(
    parameter ROM_FILE = "rom.hex",
    parameter ROM_WORDS = 84
) (
    input clock,
    input reset,
    // Seven times TXCLK, from a PLL.
    input bit_clock,
    output SEN,
    output SCLK,
    output SDI,
    input TXCLK,
    input [2:0] TXOUT,
    output scanning,
    output done,
    // A pixel, on bit_clock.
    output write,
    output [47:0] rgb
);
  localparam FRAME = 0, TRAIN = 1, WAIT_LINES = 2, SCAN_LINES = 3, STOP = 15;

  reg [19:0] rom[0:ROM_WORDS-1];
  initial $readmemh(ROM_FILE, rom);

  reg [6:0] address;
  reg [15:0] lines;
  reg has_sent;
  reg [2:0] toggles, trained_seen;
  wire [3:0] operation = rom[address][19:16];
  wire [15:0] operand = rom[address][15:0];
  wire busy, trained, word_valid, line_toggle;
  wire [20:0] word;

  wire counts_lines = operation == WAIT_LINES || operation == SCAN_LINES;
  wire is_over = operation == FRAME ? has_sent && !busy
      : operation == TRAIN ? trained_seen[2] : counts_lines && lines == operand;
  assign scanning = operation == SCAN_LINES;
  assign done = operation == STOP;

  always @(posedge clock)
    if (reset) begin
      {address, lines, has_sent, toggles, trained_seen} <= 0;
    end else begin
      toggles <= {toggles[1:0], line_toggle};
      trained_seen <= {trained_seen[1:0], trained};
      has_sent <= !is_over;
      if (is_over) {address, lines} <= {address + 7'd1, 16'd0};
      else if (counts_lines && toggles[2] != toggles[1]) lines <= lines + 1;
    end

  spi_master spi (clock, reset, operation == FRAME && !has_sent, operand, busy, SEN, SCLK, SDI);
  receiver link (bit_clock, reset, operation == TRAIN, TXCLK, TXOUT, trained, word_valid, word);
  line_writer writer (bit_clock, reset, word_valid, word, scanning, line_toggle, write, rgb);
endmodule
