// TI's LM98722, with the pins of datasheet section 5. A differential pair is one wire.
`timescale 1ns / 1ps

module lm98722 #(
    // 1 gives whole words on WORD at each rising edge of WORD_CLK, and no bits on the data pins.
    parameter WORD_LEVEL = 0,
    // 0 leaves the timing outputs at rest, which is faster.
    parameter TIMING_OUTPUTS = !WORD_LEVEL,
    // 1 says that CE floats, for a simulator with two states, which reads a floating pin as 0.
    parameter CE_FLOATS = 0,
    // More is faster, but a frame or a task may then act twice that many lines late.
    parameter LINES_AT_ONCE = 1
) (
    input INCLK,
    input `SCANTWIN_PULLED_UP RESET, SEN,
    input SCLK, SDI, CAL, SH_R,
    // The device address: 0, 1, or 2 if it floats.
    input CE,
    output SDO,
    output TXCLK, TXOUT0, TXOUT1, TXOUT2,
    // On the chip these share their pins with the LVDS pairs, and CLKOUT its pin with SH2.
    output CLKOUT, DOUT7, DOUT6, DOUT5, DOUT4, DOUT3, DOUT2, DOUT1, DOUT0,
    output PHIA1, PHIA2, PHIB1, PHIB2, PHIC1, PHIC2, RS, CP,
    output SH1, SH2, SH3, SH4, SH5,
    // Not pins of the chip: the word-level port.
    input WORD_CLK,
    output [63:0] WORD,
    output WORD_VALID
);
  wire [31:0] levels, driven;
  pullup (PHIC2), (SH1);
  pulldown (PHIC1);

  scantwin_core #(
      .CHIP("lm98722"),
      .INPUT_NAMES("SH_R CAL CE RESET SDI SCLK SEN"),
      .OUTPUT_NAMES({
        "SH1 SH2 SH3 SH4 SH5 PHIA1 PHIA2 PHIB1 PHIB2 PHIC1 PHIC2 RS CP CLKOUT DOUT7 DOUT6 ",
        "DOUT5 DOUT4 DOUT3 DOUT2 DOUT1 DOUT0 TXCLK TXOUT0 TXOUT1 TXOUT2 SDO"
      }),
      .INPUTS(7),
      .PULLED_UP(7'b0001001),
      .PULLED_DOWN(7'b1100110),
      .FLOATING(CE_FLOATS != 0 ? 7'b0010000 : 7'b0),
      .WORD_LEVEL(WORD_LEVEL),
      .TIMING_OUTPUTS(TIMING_OUTPUTS),
      .LINES_AT_ONCE(LINES_AT_ONCE)
  ) core (
      .clock(INCLK),
      .inputs({SH_R, CAL, CE, RESET, SDI, SCLK, SEN}),
      .levels(levels),
      .driven(driven),
      .word_clock(WORD_CLK),
      .word(WORD),
      .word_valid(WORD_VALID)
  );

  assign SDO = driven[0] ? levels[0] : 1'bz;
  assign TXOUT2 = driven[1] ? levels[1] : 1'bz;
  assign TXOUT1 = driven[2] ? levels[2] : 1'bz;
  assign TXOUT0 = driven[3] ? levels[3] : 1'bz;
  assign TXCLK = driven[4] ? levels[4] : 1'bz;
  assign DOUT0 = driven[5] ? levels[5] : 1'bz;
  assign DOUT1 = driven[6] ? levels[6] : 1'bz;
  assign DOUT2 = driven[7] ? levels[7] : 1'bz;
  assign DOUT3 = driven[8] ? levels[8] : 1'bz;
  assign DOUT4 = driven[9] ? levels[9] : 1'bz;
  assign DOUT5 = driven[10] ? levels[10] : 1'bz;
  assign DOUT6 = driven[11] ? levels[11] : 1'bz;
  assign DOUT7 = driven[12] ? levels[12] : 1'bz;
  assign CLKOUT = driven[13] ? levels[13] : 1'bz;
  assign CP = driven[14] ? levels[14] : 1'bz;
  assign RS = driven[15] ? levels[15] : 1'bz;
  assign PHIC2 = driven[16] ? levels[16] : 1'bz;
  assign PHIC1 = driven[17] ? levels[17] : 1'bz;
  assign PHIB2 = driven[18] ? levels[18] : 1'bz;
  assign PHIB1 = driven[19] ? levels[19] : 1'bz;
  assign PHIA2 = driven[20] ? levels[20] : 1'bz;
  assign PHIA1 = driven[21] ? levels[21] : 1'bz;
  assign SH5 = driven[22] ? levels[22] : 1'bz;
  assign SH4 = driven[23] ? levels[23] : 1'bz;
  assign SH3 = driven[24] ? levels[24] : 1'bz;
  assign SH2 = driven[25] ? levels[25] : 1'bz;
  assign SH1 = driven[26] ? levels[26] : 1'bz;

  `include "scantwin_tasks.svh"
endmodule
