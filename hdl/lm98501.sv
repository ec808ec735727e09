// TI's LM98501, with the pins of the datasheet's "Pin Descriptions". CE is the serial port's enable, active low.
`timescale 1ns / 1ps

module lm98501 #(
    // 1 gives whole words on WORD at each rising edge of WORD_CLK, and no bits on the data pins.
    parameter WORD_LEVEL = 0,
    // More is faster, but a frame or a task may then act twice that many lines late.
    parameter LINES_AT_ONCE = 1
) (
    input CLK, CE, SCLK, SI_DATA, BOL, BLKCLP, SHP, SHD,
    input RESET, ACLP,
    // Not a pin of the chip: the sensor's transfer gate, which tells the twin where a line begins.
    input SH,
    output SO_DATA,
    output D9, D8, D7, D6, D5, D4, D3, D2, D1, D0,
    // Not pins of the chip: the word-level port.
    input WORD_CLK,
    output [63:0] WORD,
    output WORD_VALID
);
  wire [31:0] levels, driven;

  // The twin calls ACLP CLPIN, and D0 to D9 DOUT0 to DOUT9.
  scantwin_core #(
      .CHIP("lm98501"),
      .INPUT_NAMES("SHD SHP BLKCLP CLPIN BOL SH RESET SI_DATA SCLK CE"),
      .OUTPUT_NAMES("DOUT9 DOUT8 DOUT7 DOUT6 DOUT5 DOUT4 DOUT3 DOUT2 DOUT1 DOUT0 SO_DATA"),
      .INPUTS(10),
      .PULLED_UP(10'b0000000000),
      .PULLED_DOWN(10'b0001011000),
      .WORD_LEVEL(WORD_LEVEL),
      .LINES_AT_ONCE(LINES_AT_ONCE)
  ) core (
      .clock(CLK),
      .inputs({SHD, SHP, BLKCLP, ACLP, BOL, SH, RESET, SI_DATA, SCLK, CE}),
      .levels(levels),
      .driven(driven),
      .word_clock(WORD_CLK),
      .word(WORD),
      .word_valid(WORD_VALID)
  );

  assign SO_DATA = driven[0] ? levels[0] : 1'bz;
  assign D0 = driven[1] ? levels[1] : 1'bz;
  assign D1 = driven[2] ? levels[2] : 1'bz;
  assign D2 = driven[3] ? levels[3] : 1'bz;
  assign D3 = driven[4] ? levels[4] : 1'bz;
  assign D4 = driven[5] ? levels[5] : 1'bz;
  assign D5 = driven[6] ? levels[6] : 1'bz;
  assign D6 = driven[7] ? levels[7] : 1'bz;
  assign D7 = driven[8] ? levels[8] : 1'bz;
  assign D8 = driven[9] ? levels[9] : 1'bz;
  assign D9 = driven[10] ? levels[10] : 1'bz;

  `include "scantwin_tasks.svh"
endmodule
