// In this folder:
//   scantwin sim --board board.yaml --strict --top bench *.v
// It scans the test chart into scan.ppm: the chip's own codes, with no shading correction.
`timescale 1ns / 1ps

module bench;
  localparam WIDTH = 48, HEIGHT = 48;

  reg clock = 0, reset = 0;
  always #11.111 clock = !clock;

  wire SEN, SCLK, SDI, TXCLK, bit_clock, scanning, done, write;
  wire [2:0] TXOUT;
  wire [47:0] rgb;

  lm98722 #(.TIMING_OUTPUTS(0)) afe (
      .INCLK(clock), .RESET(!reset), .CE(1'b0), .SEN(SEN), .SCLK(SCLK), .SDI(SDI),
      .TXCLK(TXCLK), .TXOUT0(TXOUT[0]), .TXOUT1(TXOUT[1]), .TXOUT2(TXOUT[2]));
  scantwin_pll #(.TIMES(7)) pll (.in(TXCLK), .out(bit_clock));
  host host (clock, reset, bit_clock, SEN, SCLK, SDI, TXCLK, TXOUT, scanning, done, write, rgb);

  integer file, pixels = 0;

  always @(posedge scanning) afe.set_input("chart");

  always @(posedge bit_clock)
    if (write) begin
      $fdisplay(file, "%0d %0d %0d", rgb[47:32], rgb[31:16], rgb[15:0]);
      pixels = pixels + 1;
    end

  initial begin
    file = $fopen("scan.ppm", "w");
    $fdisplay(file, "P3 %0d %0d 65535", WIDTH, HEIGHT);
    #1 reset = 1;
    #200 reset = 0;
    while (!done && afe.mistakes() == 0 && $time < 5_000_000) #10_000;
    $fclose(file);
    if (pixels != WIDTH * HEIGHT) $fatal(1, "%0d of %0d pixels came", pixels, WIDTH * HEIGHT);
    $display("Wrote scan.ppm: %0d pixels", pixels);
    $finish;
  end
endmodule
