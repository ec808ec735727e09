// Finds lines and active pixels by the words' control bits (datasheet table 11), and writes out the lines that are wanted.
module line_writer (
    input bit_clock,
    input reset,
    input word_valid,
    input [20:0] word,
    input wanted,
    // Changes as each line begins, so that another clock can count lines.
    output reg line_toggle,
    output reg write,
    output reg [47:0] rgb
);
  localparam RED = 1, BLUE = 3;

  wire [4:0] control = word[20:16];
  wire in_interval = control[4];
  wire is_active = control >= RED && control <= BLUE;
  reg was_in_interval, is_writing;

  always @(posedge bit_clock or posedge reset)
    if (reset) begin
      {line_toggle, write, was_in_interval, is_writing, rgb} <= 0;
    end else begin
      write <= word_valid && is_writing && control == BLUE;
      if (word_valid) begin
        was_in_interval <= in_interval;
        if (in_interval && !was_in_interval) {line_toggle, is_writing} <= {!line_toggle, wanted};
        if (is_active) rgb <= {rgb[31:0], word[15:0]};
      end
    end
endmodule
