/*
 * One chip in a simulation. The twin is the model; the bridge only turns its lines into edges, and the host's edges into
 * its commands. Lines are placed in cycles of the host's clock, so that they stay locked to it however its period was
 * rounded.
 */
#ifndef SCANTWIN_HDL_CHIP_H
#define SCANTWIN_HDL_CHIP_H

#include "ac_tables.h"
#include "twin.h"

#define MAX_PINS 32
#define MAX_LANES 8
#define MAX_FRAME_BITS 4096
#define MAX_FINDINGS 64
#define RUN_WORDS 128
#define NEVER INT64_MAX
#define LONG_AGO (INT64_MIN / 2)
#define FAR_CYCLES 1e30
/* Periods are whole picoseconds, so a bench that is exactly at a limit can miss it by a few. */
#define ROUNDING_SHARE 1e-3

typedef enum { LOW, HIGH, FLOATING, UNKNOWN } level;

/* Every module's inputs start with these, and its outputs with SDO. */
enum { SEN, SCLK, SDI, FIRST_CONTROL_PIN };
enum { SDO };

typedef struct {
  char names[MAX_PINS][NAME_BYTES];
  int count;
} pin_list;

typedef struct {
  uint32_t high, driven;
} pin_levels;

typedef struct {
  /* The last rising edge that was timed: how many had come by then, and when. */
  int64_t edges, edge_ps;
  /* All that have come. */
  int64_t edges_seen, last_motion_ps;
  /* 0 while it is stopped, or not yet measured. */
  double period_ps;
  /* What the twin was last told. */
  double hz;
  /* While the period is in doubt, the last one. */
  double trial_ps;
  bool is_steady, has_run, is_crystal;
  /* The time in cycles, which never goes back. */
  double cycles;
} input_clock;

typedef struct {
  char bits[MAX_FRAME_BITS + 1], last_bits[MAX_FRAME_BITS + 1];
  int count, read_back;
  /* The enable's least high time, in periods of a running clock. */
  double enable_high_clocks;
  bool is_selected, is_sdo_on_falling, has_frame_fault;
  /* How many frames in a row have been alike and changed nothing, and since when. */
  int idle_repeats;
  int64_t repeats_from_ps;
  /* Repeats of `last_bits` that the twin has not had yet, and the last one's time. */
  int held_frames;
  int64_t held_ps;
  /* The shortest period of SCLK in this frame. */
  double shortest_ps;
  int64_t sen_ps, sdi_ps, rise_ps, fall_ps;
  /* The twin's limits. */
  double setup_ps, hold_ps, period_ps;
  bool is_limited_by_clock;
  char section[64];
  /* SDO, and its next level. */
  level sdo, next_sdo;
  int64_t next_sdo_ps;
} serial_port;

typedef struct {
  int low_bit, pins, slots, delay_ps;
  /* Each pin's place among the outputs, highest pin first; -1 if the module has no such pin. */
  int outputs[MAX_PINS];
} lane;

typedef struct line {
  struct line *next;
  /* In cycles. */
  double start, word_cycles;
  int period_words, latency_words, lane_count;
  lane lanes[MAX_LANES];
  uint64_t idle_word, *words;
  int word_count;
  bool is_silent;
  float *lags;
  double *edge_words;
  uint8_t *edge_changes;
  int edge_count, edges_done, edge_outputs[MAX_PINS];
} line;

/* The word-level port's next words, and the index in its line of the one after them. */
typedef struct {
  uint64_t words[RUN_WORDS];
  int taken;
  int64_t expected;
} word_run;

/* What the twin's last `peek` said. */
typedef struct {
  int64_t ps, next_line_ps;
  bool is_muted, is_host_timed, has_carriage, is_home;
  uint32_t falling_edge_pins;
  pin_levels resting;
  double clocks_per_pixel;
  int line_pixels, interval_pixels;
} twin_status;

/* One of the host's timing signals: its last edges in cycles, and the settings that the twin has for it. */
typedef struct {
  int pin;
  double rise, fall, from, to;
  /* A window's place in the line before, in pixels of the readout. */
  double last_from, last_to;
} host_signal;

enum { SIGNAL_SH, SIGNAL_BOL, SIGNAL_CLPIN, SIGNAL_BLKCLP, SIGNAL_SH_R, SIGNAL_SHP, SIGNAL_SHD, SIGNAL_COUNT };

typedef struct {
  host_signal signals[SIGNAL_COUNT];
  /* The signal that marks each line, or -1 until one has come; its last clock edge; and the time between the last two. */
  int marker;
  double marked, last_pixels;
  /* Where the last marked line began, and the period that the host keeps. */
  double origin;
  int period_pixels;
  /* The newest line was begun by the period alone, and its marker has not come yet. */
  bool is_predicted;
  /* The cycle at which the windows must next be compared with the pins. */
  double review_at;
} host_timing;

typedef struct {
  const char *what;
  int pin;
  int64_t last_ps;
  char message[256];
} finding;

typedef struct {
  twin twin;
  const ac_table *ac;
  pin_list inputs, outputs;
  bool is_word_level, has_timing_outputs, has_started;
  int lines_at_once;
  /* Each input's last known level, and when it changed. */
  level levels[MAX_PINS];
  int64_t changed_ps[MAX_PINS];
  /* As the module last gave them. */
  uint32_t high_inputs, low_inputs;
  input_clock clock;
  serial_port port;
  twin_status status;
  host_timing host;
  /* The twin's time less the simulation's. */
  int64_t offset_ps;
  /* Oldest first. When the twin's next line is due, in cycles. */
  line *lines, *newest;
  double next_line;
  /* When a line must next be fetched, or the clock may have stopped. */
  int64_t chores_ps;
  /* Lines that the twin is making, and the cycle at which they start. */
  bool has_asked;
  double asked_start;
  /* The newest line is a preview: the twin is still at its start, and can make it again. */
  bool has_preview;
  word_run run;
  pin_levels timing_levels;
  /* Faults on the output pins. */
  int skew_ps[MAX_PINS];
  uint32_t inverted;
  finding findings[MAX_FINDINGS];
  int finding_count;
} chip;

/* chip.c */
int pin_index(const pin_list *list, const char *name);
/* The level now, which may be unknown. */
level input_level(const chip *chip, int pin);
void set_level(pin_levels *levels, int pin, level level);
/* Queues the twin's move to a time of the simulation's, but never past the start of a line. */
void chip_move_twin(chip *chip, int64_t ps);
/* Queues the twin's move to the present. Commands may follow, and then `chip_peek` must. */
void chip_catch_up(chip *chip);
void chip_peek(chip *chip);

/* checks.c. `what` must be a constant: it tells one check from another. */
void report(chip *chip, const char *code, const char *section, int pin, const char *what, const char *format, ...);
void check_least(chip *chip, const char *section, int pin, const char *what, int64_t took_ps, double least_ps);
void check_control_pin(chip *chip, int pin, level level);
/* Call this as a frame begins. */
void check_reset_is_over(chip *chip);

/* clock.c */
int clock_rose(chip *chip);
void clock_fell(chip *chip);
/* Moves `cycles` on, and notices a stop. */
void clock_advance(chip *chip, int64_t edges);
/* When the clock will count as stopped, if no edge comes. */
int64_t clock_deadline_ps(const chip *chip);
bool clock_is_running(const chip *chip);
int64_t clock_time_of(const chip *chip, double cycles);

/* serial_port.c */
void serial_read(chip *chip, const char *status_json);
void serial_changed(chip *chip, int pin, level level);
/* Queues the repeats that were held back. */
void serial_send_held(chip *chip);
/* Gives the time of SDO's next change. */
int64_t serial_drive(chip *chip, pin_levels *levels);

/* lines.c */
void lines_ask(chip *chip, double start, int count);
void lines_collect(chip *chip);
/* Both, for one line. */
void lines_take(chip *chip, double start);
/* Shows one line without making it. It takes the place of a preview that is there already. */
void lines_preview(chip *chip, double start);
/* Has the twin make the line that was previewed, if one was. */
void lines_commit(chip *chip);
void lines_idle(chip *chip, const char *link_json);
void lines_drop(chip *chip);
double line_end(const line *line);
/* Gives the cycle of the pins' next change. */
double lines_drive(chip *chip, pin_levels *levels);
int lines_word(chip *chip, uint64_t *word);
bool lines_drop_word(chip *chip);

/* host_timing.c */
void host_timing_open(chip *chip);
void host_timing_read(chip *chip, const char *json);
/* False if the pin is none of the host's timing signals. `level` is UNKNOWN for a change that is no edge. */
bool host_timing_changed(chip *chip, int pin, level level);
/* Does what is due while the host's signals mark the lines. */
void host_timing_follow(chip *chip);

#endif
