// Sends 16-bit frames in SPI mode 0, at a quarter of the clock.
module spi_master (
    input clock,
    input reset,
    input start,
    input [15:0] frame,
    output busy,
    output reg SEN,
    output reg SCLK,
    output SDI
);
  // 64 clocks of bits, and then SEN stays high for more than the 6 clocks that the chip needs.
  localparam LAST_BIT_STEP = 63, LAST_STEP = 72;

  reg [6:0] step;
  reg [15:0] bits;
  reg running;

  assign busy = running || start;
  assign SDI  = bits[15];

  always @(posedge clock)
    if (reset) begin
      {running, SEN, SCLK, bits, step} <= {3'b010, 23'b0};
    end else if (!running) begin
      if (start) {running, SEN, bits, step} <= {2'b10, frame, 7'b0};
    end else begin
      step <= step + 1;
      if (step <= LAST_BIT_STEP && step[1:0] == 1) SCLK <= 1;
      if (step <= LAST_BIT_STEP && step[1:0] == 3) {SCLK, bits} <= {1'b0, bits << 1};
      if (step == LAST_BIT_STEP + 1) SEN <= 1;
      if (step == LAST_STEP) running <= 0;
    end
endmodule
