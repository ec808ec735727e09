// A 7:1 receiver for the three data pairs. TXCLK's rising edge is not the start of a word, so it finds each lane's word
// boundary on the test pattern 0x2A, whose seven rotations all differ.
module receiver (
    input bit_clock,
    input reset,
    input train,
    input TXCLK,
    input [2:0] TXOUT,
    output trained,
    output reg word_valid,
    output [20:0] word
);
  localparam [6:0] PATTERN = 7'h2A;
  localparam MATCHES_NEEDED = 7;

  reg last_txclk;
  wire is_frame = TXCLK && !last_txclk;
  wire [2:0] lane_trained;
  assign trained = &lane_trained;

  always @(posedge bit_clock) {last_txclk, word_valid} <= {TXCLK, is_frame && trained && !train};

  genvar n;
  for (n = 0; n < 3; n = n + 1) begin : lanes
    reg [12:0] history;
    reg [6:0] bits;
    reg [2:0] slip, matched;
    wire [6:0] aligned = history[slip+:7];
    assign word[7*n+:7] = bits;
    assign lane_trained[n] = matched == MATCHES_NEEDED;

    always @(posedge bit_clock or posedge reset)
      if (reset) begin
        {history, bits, slip, matched} <= 0;
      end else begin
        history <= {history[11:0], TXOUT[n]};
        if (is_frame) bits <= aligned;
        if (is_frame && train && !lane_trained[n]) begin
          if (aligned == PATTERN) matched <= matched + 1;
          else {matched, slip} <= {3'd0, slip == 6 ? 3'd0 : slip + 3'd1};
        end
      end
  end
endmodule
