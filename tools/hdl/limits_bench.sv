// Four chips, each driven once just inside the limits of its AC table, and with +outside just outside them.
`timescale 1ns / 1ps

module limits_bench;
  reg is_outside = 0;
  initial is_outside = $test$plusargs("outside");

  function real either(input real inner, input real outer);
    either = is_outside ? outer : inner;
  endfunction

  // Each has a period of 40 ns. The first is high for 18 ns or 17, and the second for 15 or 14.
  reg mclk = 0, clk = 0;
  always begin
    #(either(22, 23)) mclk = 1;
    #(either(18, 17)) mclk = 0;
  end
  always begin
    #(either(25, 26)) clk = 1;
    #(either(15, 14)) clk = 0;
  end

  reg [3:0] enable = 4'b1111;
  reg sclk = 0, reset = 1, shp = 0, clpin = 0;
  lm98620 u620 (.MCLK(mclk), .SENB(enable[0]), .SCLK(sclk), .SDI(1'b1), .CLPIN(clpin));
  lm98519 u519 (.MCLK(mclk), .SENB(enable[1]), .SCLK(sclk), .SDI(1'b1), .RESETB(reset), .AGC_ONB(1'b1), .SHP(shp));
  lm98640 u640 (.INCLK(mclk), .SEN(enable[2]), .SCLK(sclk), .SDI(1'b1));
  lm98501 u501 (.CLK(clk), .CE(enable[3]), .SCLK(sclk), .SI_DATA(1'b1));

  task send(input integer chip, input real period, input real gap);
    enable[chip] = 0;
    repeat (16) begin
      #(period / 2) sclk = 1;
      #(period / 2) sclk = 0;
    end
    enable[chip] = 1;
    #(gap);
  endtask

  initial begin
    #1000 repeat (2) send(0, 50, either(200, 190));
    reset = 0;
    #(either(80, 70)) reset = 1;
    #(either(120, 110)) repeat (2) send(1, 50, either(50, 45));
    send(2, either(1000, 1100), 100);
    repeat (2) send(3, 36, either(80, 70));
    shp = 1;
    #(either(8.2, 8)) shp = 0;
    @(negedge mclk) clpin = 1;
    #(either(80, 70)) clpin = 0;
    #100 $finish;
  end
endmodule
