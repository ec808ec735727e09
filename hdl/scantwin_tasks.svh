// What a bench can ask of any of the chips' modules, as in `afe.load_page("page.png");`. None takes simulation time.
integer scantwin_answer;

// What the sensor sees, as the console's `input` takes it: "white", "dark", "chart", "dc 0.3", "ramp 0 1".
task set_input(input string what);
  scantwin_answer = core.run("input", what, 0);
endtask

// Puts an image on the glass. Its first row is exposed from now on.
task load_page(input string file);
  scantwin_answer = core.run("page", file, 0);
endtask

// One of the twin's faults, such as "bit-errors rate=1e-3". "clear" ends them all.
task arm_fault(input string fault);
  scantwin_answer = core.run("fault", fault, 0);
endtask

// Any console command.
task command(input string line);
  scantwin_answer = core.run("command", line, 0);
endtask

// A lane comes late, or early if the time is negative. A bus is named by its highest pin.
task skew(input string pin, input integer picoseconds);
  scantwin_answer = core.run("skew", pin, picoseconds);
endtask

// A pair's two wires are swapped. A second call swaps them back.
task invert(input string pin);
  scantwin_answer = core.run("invert", pin, 0);
endtask

// The next word is lost, so the rest of its line comes one word early.
task drop_word;
  scantwin_answer = core.run("drop_word", "", 0);
endtask

// How many different errors the host has made so far.
function integer mistakes();
  mistakes = core.run("mistakes", "", 0);
endfunction
