// TI's LM98640QML, with the pins of the datasheet's "Pin Descriptions". A differential pair is one wire.
`timescale 1ns / 1ps

module lm98640 #(
    // 1 gives whole words on WORD at each rising edge of WORD_CLK, and no bits on the data pins.
    parameter WORD_LEVEL = 0,
    // 0 leaves DTM0 and DTM1 at rest, which is faster.
    parameter TIMING_OUTPUTS = !WORD_LEVEL,
    // More is faster, but a frame or a task may then act twice that many lines late.
    parameter LINES_AT_ONCE = 1
) (
    input INCLK, SDI, CLPIN,
    input `SCANTWIN_PULLED_UP SEN,
    input SCLK,
    // Not a pin of the chip: the sensor's transfer gate, which tells the twin where a line begins.
    input SH,
    output SDO, DTM0, DTM1,
    output TXCLK, TXFRM, TXOUT0, TXOUT1, TXOUT2, TXOUT3,
    // Not pins of the chip: the word-level port.
    input WORD_CLK,
    output [63:0] WORD,
    output WORD_VALID
);
  wire [31:0] levels, driven;

  scantwin_core #(
      .CHIP("lm98640"),
      .INPUT_NAMES("CLPIN SH SDI SCLK SEN"),
      .OUTPUT_NAMES("DTM0 DTM1 TXCLK TXFRM TXOUT0 TXOUT1 TXOUT2 TXOUT3 SDO"),
      .INPUTS(5),
      .PULLED_UP(5'b00001),
      .PULLED_DOWN(5'b01010),
      .WORD_LEVEL(WORD_LEVEL),
      .TIMING_OUTPUTS(TIMING_OUTPUTS),
      .LINES_AT_ONCE(LINES_AT_ONCE)
  ) core (
      .clock(INCLK),
      .inputs({CLPIN, SH, SDI, SCLK, SEN}),
      .levels(levels),
      .driven(driven),
      .word_clock(WORD_CLK),
      .word(WORD),
      .word_valid(WORD_VALID)
  );

  assign SDO = driven[0] ? levels[0] : 1'bz;
  assign TXOUT3 = driven[1] ? levels[1] : 1'bz;
  assign TXOUT2 = driven[2] ? levels[2] : 1'bz;
  assign TXOUT1 = driven[3] ? levels[3] : 1'bz;
  assign TXOUT0 = driven[4] ? levels[4] : 1'bz;
  assign TXFRM = driven[5] ? levels[5] : 1'bz;
  assign TXCLK = driven[6] ? levels[6] : 1'bz;
  assign DTM1 = driven[7] ? levels[7] : 1'bz;
  assign DTM0 = driven[8] ? levels[8] : 1'bz;

  `include "scantwin_tasks.svh"
endmodule
