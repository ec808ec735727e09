// Each of the five chips on a board of its own. Its inputs are replayed from a file, and its outputs logged to another.
`timescale 1ps / 1ps

module pins_player #(parameter NAME = "") (output reg clock = 0, output reg [6:0] timing = 0, input [31:0] pins);
  /* verilator no_inline_module */
  integer stimulus, log, count;
  real hz;
  reg [63:0] at, halves = 0, end_at;
  reg [6:0] levels;
  reg is_done = 0;

  initial begin
    stimulus = $fopen({NAME, ".in"}, "r");
    if (stimulus != 0) begin
      log   = $fopen({NAME, ".out"}, "w");
      count = $fscanf(stimulus, "%f %d\n", hz, end_at);
      fork
        while ($time < end_at) begin
          halves = halves + 1;
          #(longint'(halves * 0.5e12 / hz) - $time) clock = !halves[0];
        end
        while ($fscanf(stimulus, "%d %b\n", at, levels) == 2) #(at - $time) timing = levels;
      join
      $fflush(log);
    end
    is_done = 1;
  end

  always @(pins) if (stimulus != 0) $fdisplay(log, "%0d %b", $time, pins);
endmodule

module pins_bench;
  // The host's timing, from the highest bit: SH_R, SH, CLPIN, BLKCLP, BOL, SHP, SHD.
  wire [6:0] t722, t640, t620, t519, t501;
  wire c722, c640, c620, c519, c501;
  wire [25:0] a;
  wire [7:0] b;
  wire [9:0] c, e;
  wire [29:0] d;

  pins_player #("lm98722") p722 (c722, t722, {6'b0, a});
  lm98722 u722 (
      .INCLK(c722), .CE(1'b0), .SH_R(t722[6]), .TXCLK(a[0]), .TXOUT0(a[1]), .TXOUT1(a[2]), .TXOUT2(a[3]),
      .CLKOUT(a[4]), .DOUT0(a[5]), .DOUT1(a[6]), .DOUT2(a[7]), .DOUT3(a[8]), .DOUT4(a[9]), .DOUT5(a[10]),
      .DOUT6(a[11]), .DOUT7(a[12]), .PHIA1(a[13]), .PHIA2(a[14]), .PHIB1(a[15]), .PHIB2(a[16]), .PHIC1(a[17]),
      .PHIC2(a[18]), .RS(a[19]), .CP(a[20]), .SH1(a[21]), .SH2(a[22]), .SH3(a[23]), .SH4(a[24]), .SH5(a[25]));

  pins_player #("lm98640") p640 (c640, t640, {24'b0, b});
  lm98640 u640 (
      .INCLK(c640), .SDI(1'b0), .SH(t640[5]), .CLPIN(t640[4]), .TXCLK(b[0]), .TXFRM(b[1]), .TXOUT0(b[2]),
      .TXOUT1(b[3]), .TXOUT2(b[4]), .TXOUT3(b[5]), .DTM0(b[6]), .DTM1(b[7]));

  pins_player #("lm98620") p620 (c620, t620, {22'b0, c});
  lm98620 u620 (
      .MCLK(c620), .SDI(1'b0), .SH(t620[5]), .CLPIN(t620[4]), .BLKCLP(t620[3]), .SHP(t620[1]), .SHD(t620[0]),
      .TXCLK1(c[0]), .TXOUTA1(c[1]), .TXOUTB1(c[2]), .TXOUTC1(c[3]), .TXCLK2(c[4]), .TXOUTA2(c[5]), .TXOUTB2(c[6]),
      .TXOUTC2(c[7]), .TESTO_0(c[8]), .TESTO_1(c[9]));

  pins_player #("lm98519") p519 (c519, t519, {2'b0, d});
  lm98519 u519 (
      .MCLK(c519), .SDI(1'b0), .SENB(1'b1), .RESETB(1'b1), .AGC_ONB(1'b1), .SH(t519[5]), .CLPIN(t519[4]),
      .BLKCLP(t519[3]), .SHP(t519[1]), .SHD(t519[0]),
      .DR0(d[0]), .DR1(d[1]), .DR2(d[2]), .DR3(d[3]), .DR4(d[4]), .DR5(d[5]), .DR6(d[6]), .DR7(d[7]), .DR8(d[8]),
      .DR9(d[9]), .DG0(d[10]), .DG1(d[11]), .DG2(d[12]), .DG3(d[13]), .DG4(d[14]), .DG5(d[15]), .DG6(d[16]),
      .DG7(d[17]), .DG8(d[18]), .DG9(d[19]), .DB0(d[20]), .DB1(d[21]), .DB2(d[22]), .DB3(d[23]), .DB4(d[24]),
      .DB5(d[25]), .DB6(d[26]), .DB7(d[27]), .DB8(d[28]), .DB9(d[29]));

  pins_player #("lm98501") p501 (c501, t501, {22'b0, e});
  lm98501 u501 (
      .CLK(c501), .CE(1'b1), .SI_DATA(1'b0), .SH(t501[5]), .ACLP(t501[4]), .BLKCLP(t501[3]), .BOL(t501[2]),
      .SHP(t501[1]), .SHD(t501[0]), .D0(e[0]), .D1(e[1]), .D2(e[2]), .D3(e[3]), .D4(e[4]), .D5(e[5]), .D6(e[6]),
      .D7(e[7]), .D8(e[8]), .D9(e[9]));

  initial begin
    wait (p722.is_done && p640.is_done && p620.is_done && p519.is_done && p501.is_done);
    $finish;
  end
endmodule
