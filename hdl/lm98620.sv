// TI's LM98620, with the pins of datasheet section 5. A differential pair is one wire.
`timescale 1ns / 1ps

module lm98620 #(
    // 1 gives whole words on WORD at each rising edge of WORD_CLK, and no bits on the data pins.
    parameter WORD_LEVEL = 0,
    // 0 leaves TESTO_0 and TESTO_1 at rest, which is faster.
    parameter TIMING_OUTPUTS = !WORD_LEVEL,
    // More is faster, but a frame or a task may then act twice that many lines late.
    parameter LINES_AT_ONCE = 1
) (
    input MCLK, SCLK, SDI, CLPIN, SHP, SHD,
    input GPI1, GPI2, GPI3, GPI4, GPI5,
    input `SCANTWIN_PULLED_UP RESETB, SENB, AGC_ONB, OVPB,
    input BLKCLP,
    // Not a pin of the chip: the sensor's transfer gate, which tells the twin where a line begins.
    input SH,
    output SDO, TESTO_0, TESTO_1,
    output TXCLK1, TXOUTA1, TXOUTB1, TXOUTC1,
    output TXCLK2, TXOUTA2, TXOUTB2, TXOUTC2,
    // Not pins of the chip: the word-level port.
    input WORD_CLK,
    output [63:0] WORD,
    output WORD_VALID
);
  wire [31:0] levels, driven;

  scantwin_core #(
      .CHIP("lm98620"),
      .INPUT_NAMES("GPI1 GPI2 GPI3 GPI4 GPI5 OVPB SHD SHP BLKCLP CLPIN SH AGC_ONB RESETB SDI SCLK SENB"),
      .OUTPUT_NAMES("TESTO_0 TESTO_1 TXCLK1 TXOUTA1 TXOUTB1 TXOUTC1 TXCLK2 TXOUTA2 TXOUTB2 TXOUTC2 SDO"),
      .INPUTS(16),
      .PULLED_UP(16'b0000010000011001),
      .PULLED_DOWN(16'b0000000010100000),
      .WORD_LEVEL(WORD_LEVEL),
      .TIMING_OUTPUTS(TIMING_OUTPUTS),
      .LINES_AT_ONCE(LINES_AT_ONCE)
  ) core (
      .clock(MCLK),
      .inputs({GPI1, GPI2, GPI3, GPI4, GPI5, OVPB, SHD, SHP, BLKCLP, CLPIN, SH, AGC_ONB, RESETB, SDI, SCLK, SENB}),
      .levels(levels),
      .driven(driven),
      .word_clock(WORD_CLK),
      .word(WORD),
      .word_valid(WORD_VALID)
  );

  assign SDO = driven[0] ? levels[0] : 1'bz;
  assign TXOUTC2 = driven[1] ? levels[1] : 1'bz;
  assign TXOUTB2 = driven[2] ? levels[2] : 1'bz;
  assign TXOUTA2 = driven[3] ? levels[3] : 1'bz;
  assign TXCLK2 = driven[4] ? levels[4] : 1'bz;
  assign TXOUTC1 = driven[5] ? levels[5] : 1'bz;
  assign TXOUTB1 = driven[6] ? levels[6] : 1'bz;
  assign TXOUTA1 = driven[7] ? levels[7] : 1'bz;
  assign TXCLK1 = driven[8] ? levels[8] : 1'bz;
  assign TESTO_1 = driven[9] ? levels[9] : 1'bz;
  assign TESTO_0 = driven[10] ? levels[10] : 1'bz;

  `include "scantwin_tasks.svh"
endmodule
