/* The bridge's entry points, and the twin's time. */
#include "chip.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"

#define MAX_CHIPS 16
/* A bench that waits on a stopped chip sends nothing, and would not find out that the twin has gone. */
#define EDGES_A_CHECK (1 << 16)

static chip *chips[MAX_CHIPS];
static int chip_count;

int pin_index(const pin_list *list, const char *name) {
  for (int pin = 0; pin < list->count; pin++)
    if (strcmp(list->names[pin], name) == 0) return pin;
  return -1;
}

void set_level(pin_levels *levels, int pin, level level) {
  if (pin < 0) return;
  levels->high = (levels->high & ~(1u << pin)) | (uint32_t)(level == HIGH) << pin;
  levels->driven = (levels->driven & ~(1u << pin)) | (uint32_t)(level != FLOATING) << pin;
}

level input_level(const chip *chip, int pin) {
  static const level LEVELS[] = {UNKNOWN, HIGH, LOW, FLOATING};
  return LEVELS[(chip->high_inputs >> pin & 1) | (chip->low_inputs >> pin & 1) << 1];
}

/* From names with the highest bit first. */
static void read_pins(pin_list *list, const char *names) {
  char name[NAME_BYTES];
  for (int used; list->count < MAX_PINS && sscanf(names, "%15s%n", name, &used) == 1; names += used) {
    memmove(list->names[1], list->names[0], (size_t)list->count++ * NAME_BYTES);
    strcpy(list->names[0], name);
  }
}

static int64_t json_time(const char *json, const char *key) {
  const char *value = json_value(json, key);
  return value ? strtoll(value, NULL, 10) : NEVER;
}

static int64_t earlier(int64_t one_ps, int64_t other_ps) { return one_ps < other_ps ? one_ps : other_ps; }

void chip_move_twin(chip *chip, int64_t ps) {
  int64_t twin_ps = earlier(ps + chip->offset_ps, chip->status.next_line_ps);
  if (twin_ps > chip->status.ps) twin_send(&chip->twin, "until %lld", (long long)twin_ps);
}

void chip_catch_up(chip *chip) {
  lines_collect(chip);
  lines_commit(chip);
  serial_send_held(chip);
  chip_move_twin(chip, chip->twin.now_ps);
}

static void read_pin_status(chip *chip, const char *json) {
  char name[NAME_BYTES];
  twin_status *status = &chip->status;
  for (const char *at = json_value(json, "restingPins"); *at != '}' && at[1] == '"'; at += strcspn(at, ",}")) {
    at = json_string(at + 1, name, sizeof name);
    set_level(&status->resting, pin_index(&chip->outputs, name), at[1] == '"' ? FLOATING : (level)(at[1] == '1'));
  }
  status->falling_edge_pins = 0;
  for (const char *at = json_value(json, "fallingEdgePins"); *at != ']' && at[1] == '"';) {
    at = json_string(at + 1, name, sizeof name);
    int pin = pin_index(&chip->inputs, name);
    if (pin >= 0) status->falling_edge_pins |= 1u << pin;
  }
}

void chip_peek(chip *chip) {
  twin_status *status = &chip->status;
  twin_send(&chip->twin, "peek");
  const char *json = json_value(twin_answer(&chip->twin), "status");
  if (!json) {
    status->next_line_ps = NEVER;
    return;
  }
  status->ps = json_time(json, "picoseconds");
  status->next_line_ps = json_time(json, "nextLinePicoseconds");
  status->is_muted = json_is_true(json, "isMuted");
  status->has_carriage = json_value(json, "isHome") != NULL;
  status->is_home = json_is_true(json, "isHome");
  serial_read(chip, json);
  chip->clock.hz = json_number(json, "clockHz", 0);
  chip->clock.is_crystal = json_is_true(json, "hasCrystal");
  if (chip->clock.is_crystal && chip->clock.period_ps == 0) chip->clock.period_ps = 1e12 / chip->clock.hz;
  read_pin_status(chip, json);
  host_timing_read(chip, json_value(json, "hostTiming"));
  if (json_is_true(json, "dropsLines") && !chip->has_preview) {
    lines_drop(chip);
    chip->next_line = FAR_CYCLES;
    chip->host.is_predicted = false;
  }
  bool is_idle = !chip->newest || chip->newest->period_words == 0;
  if (is_idle && status->is_host_timed && json_value(json, "link")) lines_idle(chip, json_value(json, "link"));
}

/* Takes the lines that have become due. */
static void follow_lines(chip *chip) {
  const twin_status *status = &chip->status;
  if (!clock_is_running(chip) || !chip->has_started) return;
  if (chip->host.marker >= 0) {
    host_timing_follow(chip);
    return;
  }
  if (status->next_line_ps == NEVER) chip->next_line = FAR_CYCLES;
  else if (chip->next_line == FAR_CYCLES)
    chip->next_line = ceil(chip->clock.cycles + (double)(status->next_line_ps - status->ps) / chip->clock.period_ps);
  if (chip->next_line > chip->clock.cycles) return;
  if (!chip->has_asked) lines_ask(chip, chip->next_line, chip->lines_at_once);
  lines_collect(chip);
  /* The twin makes the next batch while the simulation plays this one. */
  if (chip->lines_at_once > 1 && chip->next_line < FAR_CYCLES) lines_ask(chip, chip->next_line, chip->lines_at_once);
}

/* The simulation's time at a cycle to come. While the clock stands still, none comes. */
static int64_t due_at(const chip *chip, double cycles) {
  int64_t ps = clock_is_running(chip) ? clock_time_of(chip, cycles) : NEVER;
  return ps > chip->twin.now_ps ? ps : chip->twin.now_ps + 1;
}

static void do_chores(chip *chip) {
  follow_lines(chip);
  double next = chip->host.marker >= 0 && chip->host.review_at < chip->next_line ? chip->host.review_at : chip->next_line;
  chip->chores_ps = chip->twin.has_failed ? NEVER : earlier(clock_deadline_ps(chip), due_at(chip, next));
}

static void move_to(chip *chip, int64_t ps, int64_t edges) {
  chip->twin.now_ps = ps;
  clock_advance(chip, edges);
}

static chip *chip_at(int id, long long now, long long edges) {
  chip *chip = chips[id];
  while (chip->chores_ps < now) {
    move_to(chip, chip->chores_ps > chip->twin.now_ps ? chip->chores_ps : chip->twin.now_ps, edges);
    do_chores(chip);
  }
  move_to(chip, now, edges);
  return chip;
}

/* So that whatever uses the board next finds it at the simulation's last time. */
static void close_chips(void) {
  for (int id = 0; id < chip_count; id++) {
    chip_catch_up(chips[id]);
    twin_answer(&chips[id]->twin);
  }
}

int scantwin_hdl_open(const char *name, const char *inputs, const char *outputs, int word_level, int timing_outputs,
                      int lines_at_once) {
  const ac_table *ac = ac_table_of(name);
  if (!ac || chip_count == MAX_CHIPS) {
    scantwin_log(ac ? "scantwin: a simulation holds 16 chips at most\n" : "scantwin: there is no such chip\n");
    exit(1);
  }
  chip *chip = chips[chip_count] = scantwin_allocate(sizeof *chip);
  chip->ac = ac;
  chip->is_word_level = word_level;
  chip->has_timing_outputs = timing_outputs;
  chip->lines_at_once = lines_at_once;
  chip->next_line = FAR_CYCLES;
  chip->chores_ps = NEVER;
  chip->port = (serial_port){.sen_ps = LONG_AGO, .sdi_ps = LONG_AGO, .rise_ps = LONG_AGO, .fall_ps = LONG_AGO,
                             .sdo = FLOATING, .next_sdo_ps = NEVER};
  read_pins(&chip->inputs, inputs);
  read_pins(&chip->outputs, outputs);
  for (int pin = 0; pin < MAX_PINS; pin++) {
    chip->levels[pin] = UNKNOWN;
    chip->changed_ps[pin] = LONG_AGO;
  }
  host_timing_open(chip);
  twin_open(&chip->twin, ac->chip);
  chip_peek(chip);
  chip->offset_ps = chip->status.ps;
  if (chip_count == 0) atexit(close_chips);
  return chip_count++;
}

static void change_input(chip *chip, int pin, level given) {
  const char *name = chip->inputs.names[pin];
  level last = chip->levels[pin];
  /* RTL is unknown until its reset, which is no mistake. An unknown pin counts as keeping its last level. */
  if (given == UNKNOWN && last != UNKNOWN && pin != SDI)
    report(chip, "unknown-level", "", pin, "became", "%s has become unknown", name);
  if (given == UNKNOWN || given == last) return;
  level read = given == HIGH ? HIGH : LOW;
  bool is_edge = (last == HIGH) != (read == HIGH);
  if (pin < FIRST_CONTROL_PIN) {
    if (last != UNKNOWN ? is_edge : pin == SEN && read == LOW) serial_changed(chip, pin, read);
  } else {
    if (is_edge && last != UNKNOWN) check_control_pin(chip, pin, read);
    if (!host_timing_changed(chip, pin, is_edge ? read : UNKNOWN)) {
      chip_catch_up(chip);
      twin_send(&chip->twin, "pin %s %c", name, "01z"[given]);
      chip_peek(chip);
    }
  }
  chip->levels[pin] = given;
  if (last != UNKNOWN) chip->changed_ps[pin] = chip->twin.now_ps;
}

int scantwin_hdl_inputs(int id, long long now, long long edges, int high, int low) {
  chip *chip = chip_at(id, now, edges);
  uint32_t changed = ((uint32_t)high ^ chip->high_inputs) | ((uint32_t)low ^ chip->low_inputs);
  int64_t next_sdo_ps = chip->port.next_sdo_ps;
  chip->high_inputs = (uint32_t)high;
  chip->low_inputs = (uint32_t)low;
  /* In this order, a clock edge takes SDI as it was, like a flip-flop. */
  for (int pin = 0; pin < chip->inputs.count; pin++)
    if (changed >> pin & 1) change_input(chip, pin, input_level(chip, pin));
  chip->has_started = true;
  return (changed & ~(1u << SCLK | 1u << SDI)) || chip->port.next_sdo_ps != next_sdo_ps || chip->twin.has_failed;
}

int scantwin_hdl_clock(int id, long long now, long long edges, int is_rising) {
  chip *chip = chip_at(id, now, edges);
  if (!is_rising) {
    clock_fell(chip);
    return 0;
  }
  if (edges / EDGES_A_CHECK != chip->clock.edges / EDGES_A_CHECK) twin_check(&chip->twin);
  return clock_rose(chip);
}

long long scantwin_hdl_outputs(int id, long long now, long long edges, long long *due, long long *chores_due) {
  pin_levels levels;
  chip *chip = chip_at(id, now, edges);
  do_chores(chip);
  int64_t lines_ps = due_at(chip, lines_drive(chip, &levels));
  *due = earlier(lines_ps, serial_drive(chip, &levels));
  *chores_due = chip->twin.has_failed ? 0 : chip->chores_ps;
  return (long long)((uint64_t)levels.driven << 32 | (levels.high ^ chip->inverted));
}

int scantwin_hdl_chores(int id, long long now, long long edges) {
  chip_at(id, now, edges);
  return 0;
}

long long scantwin_hdl_word(int id, long long now, long long edges, long long *count) {
  uint64_t word;
  chip *chip = chip_at(id, now, edges);
  *count = lines_word(chip, &word);
  if (chip->twin.has_failed) *count = -1;
  return (long long)word;
}

long long scantwin_hdl_next_word(int id) {
  word_run *run = &chips[id]->run;
  return (long long)run->words[run->taken++ % RUN_WORDS];
}

/* A fault on the pins. A bus is named by one pin for `invert`, and by its highest for `skew`. */
static void arm_pin_fault(chip *chip, const char *task, const char *name, int ps) {
  char what[128];
  int pin = pin_index(&chip->outputs, name);
  if (strcmp(task, "drop_word") == 0) {
    if (!lines_drop_word(chip)) twin_fail(&chip->twin, "drop_word: no line is being sent, so there is no word to drop");
    snprintf(what, sizeof what, "a word is dropped");
  } else if (pin <= SDO || chip->is_word_level) {
    twin_fail(&chip->twin, "%s: \"%s\" is not a data or clock pin that this module drives", task, name);
  } else if (strcmp(task, "invert") == 0) {
    chip->inverted ^= 1u << pin;
    snprintf(what, sizeof what, "%s is %s", name, chip->inverted >> pin & 1 ? "inverted" : "upright again");
  } else if (fabs(ps * chip->clock.hz) > 1e12) {
    twin_fail(&chip->twin, "skew: %d ps is more than one period of the clock", ps);
  } else {
    chip->skew_ps[pin] = ps;
    snprintf(what, sizeof what, "%s is skewed by %d ps", name, ps);
  }
  if (!chip->twin.has_failed) twin_send(&chip->twin, "report fault-fired %lld \"%s\"", (long long)chip->twin.now_ps, what);
}

int scantwin_hdl_task(int id, long long now, long long edges, const char *task, const char *text, int number) {
  chip *chip = chip_at(id, now, edges);
  /* A bench may ask in a loop, and that must not end a line's preview. */
  if (strcmp(task, "mistakes") != 0 || !chip->has_preview) chip_catch_up(chip);
  if (strcmp(task, "command") == 0) twin_send(&chip->twin, "%s", text);
  else if (strcmp(task, "input") == 0 || strcmp(task, "fault") == 0) twin_send(&chip->twin, "%s %s", task, text);
  else if (strcmp(task, "page") == 0) twin_send_file(&chip->twin, "input data", text);
  else if (strcmp(task, "mistakes") != 0) arm_pin_fault(chip, task, text, number);
  chip_peek(chip);
  /* A command such as `wait` moves the twin's time ahead of the simulation's. */
  if (strcmp(task, "command") == 0 && chip->status.ps > now + chip->offset_ps + 1) chip->offset_ps = chip->status.ps - now;
  return chip->twin.has_failed ? -1 : chip->twin.mistakes;
}

int scantwin_hdl_motor(long long now, int step, int direction) {
  if (chip_count == 0) return 2;
  chip *chip = chips[0];
  chip->twin.now_ps = now;
  if (!chip->status.has_carriage)
    twin_fail(&chip->twin, "this board has no carriage: use the preset flatbed, or a board file with one");
  if (step) {
    chip_catch_up(chip);
    twin_send(&chip->twin, "pin DIR %d", direction);
    twin_send(&chip->twin, "pulse STEP");
    chip_peek(chip);
  }
  return chip->twin.has_failed ? -1 : chip->status.is_home;
}
