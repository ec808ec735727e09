/*
 * What scantwin_core.sv calls: through DPI-C as it stands, and through vpi.c in Icarus. `now` is in picoseconds, and
 * `edges` counts the input clock's rising edges.
 */
#ifndef SCANTWIN_HDL_BRIDGE_H
#define SCANTWIN_HDL_BRIDGE_H

/* Gives the chip's id. `inputs` and `outputs` name the pins, highest bit first. */
int scantwin_hdl_open(const char *chip, const char *inputs, const char *outputs, int word_level, int timing_outputs,
                      int lines_at_once);
/* A pin is in both `high` and `low` if it floats, and in neither if it is unknown. Gives 0 if no output can follow. */
int scantwin_hdl_inputs(int id, long long now, long long edges, int high, int low);
/* Gives how many rising edges may come before the next call; for a falling edge, nothing of use. */
int scantwin_hdl_clock(int id, long long now, long long edges, int is_rising);
/*
 * Gives the outputs: which are driven, above their levels. `due` is when they next change. `chores_due` is when a line must
 * be fetched or the clock may have stopped, or 0 to end the simulation. INT64_MAX is never.
 */
long long scantwin_hdl_outputs(int id, long long now, long long edges, long long *due, long long *chores_due);
/* Does the chores that are overdue, each as at its own time. So does every other call, but no edge may be counted first. */
int scantwin_hdl_chores(int id, long long now, long long edges);
/* Gives the word on the link. `count` is 0 if there is none, and -1 to stop; else `next_word` has `count` - 1 more. */
long long scantwin_hdl_word(int id, long long now, long long edges, long long *count);
long long scantwin_hdl_next_word(int id);
/* One of the module's tasks. Gives the count of mistakes, or -1 to stop. */
int scantwin_hdl_task(int id, long long now, long long edges, const char *task, const char *text, int number);

/* The motor's pins on the first chip's board. Gives the level of HOME, 2 if no chip is open yet, or -1 to stop. */
int scantwin_hdl_motor(long long now, int step, int direction);

#endif
