// TI's LM98519, with the pins of datasheet section 5.
`timescale 1ns / 1ps

module lm98519 #(
    // 1 gives whole words on WORD at each rising edge of WORD_CLK, and no bits on the data pins.
    parameter WORD_LEVEL = 0,
    // More is faster, but a frame or a task may then act twice that many lines late.
    parameter LINES_AT_ONCE = 1
) (
    input MCLK, SCLK, SDI, CLPIN, SHP, SHD,
    // The chip pulls these low, so RESETB and AGC_ONB are active unless they are driven.
    input RESETB, SENB, AGC_ONB, BLKCLP,
    // Not a pin of the chip: the sensor's transfer gate, which tells the twin where a line begins.
    input SH,
    output SDO,
    output DR9, DR8, DR7, DR6, DR5, DR4, DR3, DR2, DR1, DR0,
    output DG9, DG8, DG7, DG6, DG5, DG4, DG3, DG2, DG1, DG0,
    output DB9, DB8, DB7, DB6, DB5, DB4, DB3, DB2, DB1, DB0,
    // Not pins of the chip: the word-level port.
    input WORD_CLK,
    output [63:0] WORD,
    output WORD_VALID
);
  wire [31:0] levels, driven;

  scantwin_core #(
      .CHIP("lm98519"),
      .INPUT_NAMES("SHD SHP BLKCLP CLPIN SH AGC_ONB RESETB SDI SCLK SENB"),
      .OUTPUT_NAMES({
        "DR9 DR8 DR7 DR6 DR5 DR4 DR3 DR2 DR1 DR0 DG9 DG8 DG7 DG6 DG5 DG4 DG3 DG2 DG1 DG0 DB9 ",
        "DB8 DB7 DB6 DB5 DB4 DB3 DB2 DB1 DB0 SDO"
      }),
      .INPUTS(10),
      .PULLED_UP(10'b0000000000),
      .PULLED_DOWN(10'b0010111001),
      .WORD_LEVEL(WORD_LEVEL),
      .LINES_AT_ONCE(LINES_AT_ONCE)
  ) core (
      .clock(MCLK),
      .inputs({SHD, SHP, BLKCLP, CLPIN, SH, AGC_ONB, RESETB, SDI, SCLK, SENB}),
      .levels(levels),
      .driven(driven),
      .word_clock(WORD_CLK),
      .word(WORD),
      .word_valid(WORD_VALID)
  );

  assign SDO = driven[0] ? levels[0] : 1'bz;
  assign DB0 = driven[1] ? levels[1] : 1'bz;
  assign DB1 = driven[2] ? levels[2] : 1'bz;
  assign DB2 = driven[3] ? levels[3] : 1'bz;
  assign DB3 = driven[4] ? levels[4] : 1'bz;
  assign DB4 = driven[5] ? levels[5] : 1'bz;
  assign DB5 = driven[6] ? levels[6] : 1'bz;
  assign DB6 = driven[7] ? levels[7] : 1'bz;
  assign DB7 = driven[8] ? levels[8] : 1'bz;
  assign DB8 = driven[9] ? levels[9] : 1'bz;
  assign DB9 = driven[10] ? levels[10] : 1'bz;
  assign DG0 = driven[11] ? levels[11] : 1'bz;
  assign DG1 = driven[12] ? levels[12] : 1'bz;
  assign DG2 = driven[13] ? levels[13] : 1'bz;
  assign DG3 = driven[14] ? levels[14] : 1'bz;
  assign DG4 = driven[15] ? levels[15] : 1'bz;
  assign DG5 = driven[16] ? levels[16] : 1'bz;
  assign DG6 = driven[17] ? levels[17] : 1'bz;
  assign DG7 = driven[18] ? levels[18] : 1'bz;
  assign DG8 = driven[19] ? levels[19] : 1'bz;
  assign DG9 = driven[20] ? levels[20] : 1'bz;
  assign DR0 = driven[21] ? levels[21] : 1'bz;
  assign DR1 = driven[22] ? levels[22] : 1'bz;
  assign DR2 = driven[23] ? levels[23] : 1'bz;
  assign DR3 = driven[24] ? levels[24] : 1'bz;
  assign DR4 = driven[25] ? levels[25] : 1'bz;
  assign DR5 = driven[26] ? levels[26] : 1'bz;
  assign DR6 = driven[27] ? levels[27] : 1'bz;
  assign DR7 = driven[28] ? levels[28] : 1'bz;
  assign DR8 = driven[29] ? levels[29] : 1'bz;
  assign DR9 = driven[30] ? levels[30] : 1'bz;

  `include "scantwin_tasks.svh"
endmodule
