// One LM98722, and a short story for each +case. Each prints what it saw on lines that start with "saw".
`timescale 1ns / 1ps

module port_bench;
  reg INCLK = 0, is_clocked = 1, SEN = 1, SCLK = 0, SDI = 0, STEP = 0, DIR = 1;
  wire SDO, TXCLK, TXOUT1, HOME;
  pullup (SDO);
  always #11.111 INCLK = is_clocked && !INCLK;

  lm98722 #(.TIMING_OUTPUTS(0)) afe (
      .INCLK(INCLK), .CE(1'b0), .SEN(SEN), .SCLK(SCLK), .SDI(SDI), .SDO(SDO), .TXCLK(TXCLK), .TXOUT1(TXOUT1));
  scantwin_carriage carriage (.STEP(STEP), .DIR(DIR), .HOME(HOME));

  // CE floats on this one, so it is device 2.
  wire [63:0] WORD;
  wire WORD_VALID, SDO_2;
  reg SEN_2 = 1;
  lm98722 #(.WORD_LEVEL(1), .CE_FLOATS(1), .LINES_AT_ONCE(2)) other (
      .INCLK(INCLK), .SEN(SEN_2), .SCLK(SCLK), .SDI(SDI), .SDO(SDO_2), .WORD_CLK(INCLK), .WORD(WORD),
      .WORD_VALID(WORD_VALID));

  integer mode = 0, half = 50, gap = 200, n;
  reg is_for_other = 0;
  reg [15:0] heard;
  reg [63:0] story;
  realtime clock_rose, data_changed;
  always @(posedge TXCLK) clock_rose = $realtime;

  // With no delays, as RTL has it. SDO is read just before each bit's falling edge.
  task send(input [15:0] frame);
    SCLK = mode[1];
    #(half) {SEN_2, SEN} = {!is_for_other, is_for_other};
    for (n = 15; n >= 0; n = n - 1) begin
      if (!mode[0]) SDI = frame[n];
      #(half) SCLK = !mode[1];
      if (mode[0]) SDI = frame[n];
      #(half) if (mode == 0) heard[n] = SDO;
      SCLK = mode[1];
      if (mode == 3) #20 heard[n] = SDO;
    end
    #(half) {SEN_2, SEN} = 2'b11;
    #(gap);
  endtask

  // Enables the outputs, with 0x2A on every lane, and starts the chip as a master.
  task start_pattern(input [15:0] device);
    send(device | 16'h05_40);
    send(device | 16'h06_20);
    send(device | 16'h00_23);
    #2000;
  endtask

  // TXOUT1 in the middle of each bit of one period of TXCLK, and how long after TXCLK's edge it first changes.
  task look;
    @(posedge TXCLK) #1.587;
    for (n = 6; n >= 0; n = n - 1) begin
      heard[n] = TXOUT1;
      #3.175;
    end
    @(posedge TXCLK) #1.587 @(TXOUT1) data_changed = $realtime - clock_rose;
    $display("saw %b %0.1f", heard[6:0], data_changed);
  endtask

  initial begin
    if (!$value$plusargs("case=%s", story)) $fatal(1, "which case?");
    n = $value$plusargs("mode=%d", mode) + $value$plusargs("half=%d", half) + $value$plusargs("gap=%d", gap);
    if (n == 0) mode = 0;
    afe.set_input("dc 0");
    other.set_input("dc 0");
    #200;
    case (story)
      "frames": begin
        send(16'h08_15);
        send(16'h88_00);
        send(16'h88_00);
        $display("saw %h", heard);
      end
      "repeats": begin
        repeat (100) send(16'h08_15);
        // The 51st of the next frames reaches the chip as 0x14, which the 52nd gives back.
        afe.arm_fault("corrupt-frame after=50 bit=0 lasts=1");
        repeat (52) send(16'h08_15);
        $display("saw %h", heard);
        // It is locked now, so each of these is a mistake.
        send(16'h00_23);
        repeat (100) send(16'h08_16);
      end
      "divided": begin
        send(16'h1f_02);
        send(16'h1d_01);
        send(16'h1b_00);
        send(16'h1f_00);
      end
      "clock": begin
        is_clocked = 0;
        #20_000 send(16'h08_15);
      end
      "faults": begin
        start_pattern(0);
        look;
        afe.skew("TXOUT1", 800);
        look;
        afe.invert("TXOUT1");
        look;
      end
      "drop": begin
        send(16'h05_40);
        send(16'h06_10);
        send(16'h00_23);
        // The two words of the worst-case pattern take turns, so a lost word shows as a repeat.
        #2000 @(posedge TXCLK) #1.587 heard[5] = TXOUT1;
        afe.drop_word;
        for (n = 4; n >= 0; n = n - 1) @(posedge TXCLK) #1.587 heard[n] = TXOUT1;
        $display("saw %b", heard[5:0]);
      end
      "words": begin
        is_for_other = 1;
        $display("saw %b", WORD_VALID);
        start_pattern(16'h4000);
        $display("saw %b %h", WORD_VALID, WORD[27:0]);
        // The counter adds one for each pixel of three words.
        send(16'h40_22);
        send(16'h46_01);
        send(16'h40_23);
        #2000 @(negedge INCLK) heard = WORD[15:0];
        repeat (900) @(negedge INCLK);
        $display("saw %0d", WORD[15:0] - heard);
      end
      "steps": begin
        $display("saw %b", HOME);
        is_clocked = 0;
        repeat (3) begin
          #1_000_000 #1_000_000 #1_000_000 STEP = 1;
          #1000 STEP = 0;
        end
        $display("saw %b", HOME);
      end
      "forever": forever #1000;
      default: $fatal(1, "no such case");
    endcase
    $display("saw %0d mistakes", afe.mistakes() + other.mistakes());
    $finish;
  end
endmodule
