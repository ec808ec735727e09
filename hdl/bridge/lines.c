/* Takes lines from the twin, and plays them on the output pins. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chip.h"

/* A lane's delay and skew reach back no further than this. */
#define KEPT_WORDS 4

static void read_link(const chip *chip, line *line, const char *json) {
  char name[NAME_BYTES], pin_name[2 * NAME_BYTES], *rest;
  const char *idle = json_value(json, "idleWord");
  line->word_cycles = json_number(json, "wordPicoseconds", 0) * chip->clock.hz / 1e12;
  line->latency_words = (int)json_number(json, "latencyWords", 0);
  line->idle_word = strtoull(idle + 1, &rest, 10);
  line->idle_word |= strtoull(rest + 1, NULL, 10) << 32;
  int low_bit = 0;
  bool has_bus = false;
  for (const char *at = json; (at = json_value(at, "name")) && at < idle && line->lane_count < MAX_LANES;) {
    lane *lane = &line->lanes[line->lane_count++];
    int bits = (int)json_number(at, "bits", 0);
    json_string(at, name, sizeof name);
    lane->pins = (int)json_number(at, "pins", 1);
    lane->slots = bits / lane->pins;
    lane->low_bit = low_bit;
    low_bit += bits;
    has_bus |= lane->pins > 1;
    lane->delay_ps = (int)json_number(at, "delayPicoseconds", 0);
    lane->delay_ps += lane->pins > 1 ? chip->ac->bus_delay : has_bus ? 0 : chip->ac->pair_delay;
    for (int pin = 0; pin < lane->pins; pin++) {
      snprintf(pin_name, sizeof pin_name, "%s%d", name, lane->pins - 1 - pin);
      lane->outputs[pin] = pin_index(&chip->outputs, lane->pins == 1 ? name : pin_name);
    }
  }
}

static line *append(chip *chip, double start, const char *link_json) {
  line *line = scantwin_allocate(sizeof *line);
  line->start = start;
  read_link(chip, line, link_json);
  *(chip->newest ? &chip->newest->next : &chip->lines) = line;
  return chip->newest = line;
}

static void free_line(line *line) {
  free(line->words);
  free(line->lags);
  free(line->edge_words);
  free(line->edge_changes);
  free(line);
}

static void drop_oldest(chip *chip) {
  line *line = chip->lines;
  chip->lines = line->next;
  if (!chip->lines) chip->newest = NULL;
  free_line(line);
}

static void drop_preview(chip *chip) {
  line *before = NULL;
  for (line *line = chip->lines; line != chip->newest; line = line->next) before = line;
  free_line(chip->newest);
  *(before ? &before->next : &chip->lines) = NULL;
  chip->newest = before;
  chip->has_preview = false;
}

void lines_drop(chip *chip) {
  while (chip->lines) drop_oldest(chip);
}

/* A chip that waits for the host's line timing runs its link's clocks already. */
void lines_idle(chip *chip, const char *link_json) {
  lines_drop(chip);
  append(chip, floor(chip->clock.cycles), link_json)->latency_words = 0;
}

static void read_arrays(chip *chip, line *line, const char *json) {
  char name[NAME_BYTES];
  size_t lags = (size_t)json_number(json, "lagWords", 0);
  line->word_count = (int)json_number(json, "words", 0);
  line->is_silent = line->word_count == 0;
  line->edge_count = (int)json_number(json, "edges", 0);
  line->words = twin_bytes(&chip->twin, (size_t)line->word_count * sizeof *line->words);
  if (lags > 0) line->lags = twin_bytes(&chip->twin, lags * sizeof *line->lags);
  line->edge_words = twin_bytes(&chip->twin, (size_t)line->edge_count * sizeof *line->edge_words);
  line->edge_changes = twin_bytes(&chip->twin, (size_t)line->edge_count);
  const char *at = json_value(json, "edgePins");
  for (int pin = 0; pin < MAX_PINS && *at != ']' && at[1] == '"'; pin++) {
    at = json_string(at + 1, name, sizeof name);
    line->edge_outputs[pin] = pin_index(&chip->outputs, name);
  }
}

double line_end(const line *line) { return line->start + line->period_words * line->word_cycles; }

static void send_until(chip *chip, int64_t until_ps, const char *option) {
  serial_send_held(chip);
  twin_send(&chip->twin, "until %lld%s%s binary", (long long)until_ps, chip->has_timing_outputs ? " edges" : "", option);
}

/* Reads the answer to `until`, whose first line starts at the cycle `start`. Gives the number of lines. */
static int read_lines(chip *chip, double start) {
  int count = 0;
  for (const char *at = twin_answer(&chip->twin); (at = json_value(at, "startPicoseconds")); count++) {
    double since_cycles = (double)(strtoll(at, NULL, 10) - chip->status.next_line_ps) * chip->clock.hz / 1e12;
    line *line = append(chip, start + since_cycles, at);
    line->period_words = (int)json_number(at, "periodWords", 0);
    read_arrays(chip, line, at);
  }
  return count;
}

/* Asks for the twin's next lines, the first of which starts at the cycle `start`. */
void lines_ask(chip *chip, double start, int count) {
  int64_t first_ps = chip->status.next_line_ps;
  if (first_ps == NEVER) return;
  double period_ps = chip->newest ? (line_end(chip->newest) - chip->newest->start) * 1e12 / chip->clock.hz : 0;
  send_until(chip, first_ps + 1 + (count > 1 ? (int64_t)((count - 0.5) * period_ps) : 0), "");
  twin_flush(&chip->twin);
  chip->has_asked = true;
  chip->asked_start = start;
}

/* Waits for the lines that were asked for, if any were. It must come before any other command. */
void lines_collect(chip *chip) {
  if (!chip->has_asked) return;
  chip->has_asked = false;
  int64_t first_ps = chip->status.next_line_ps;
  double start = chip->asked_start, cycles_per_ps = chip->clock.hz / 1e12;
  read_lines(chip, start);
  if (chip->clock.period_ps > 0) chip->offset_ps = first_ps - clock_time_of(chip, start);
  chip_peek(chip);
  if (!chip->newest) return;
  /* Whole words add up with no rounding. Only a spread clock needs the twin's own figure. */
  double by_twin = start + (double)(chip->status.next_line_ps - first_ps) * cycles_per_ps;
  bool is_spread = chip->newest->lags && chip->status.next_line_ps != NEVER;
  chip->next_line = is_spread ? by_twin : line_end(chip->newest);
}

void lines_take(chip *chip, double start) {
  lines_ask(chip, start, 1);
  lines_collect(chip);
}

void lines_preview(chip *chip, double start) {
  if (chip->has_preview) drop_preview(chip);
  if (chip->status.next_line_ps == NEVER) return;
  send_until(chip, chip->status.next_line_ps + 1, " preview");
  chip->has_preview = read_lines(chip, start) > 0;
  if (chip->has_preview) chip->next_line = line_end(chip->newest);
  else chip_peek(chip);
}

void lines_commit(chip *chip) {
  if (!chip->has_preview) return;
  double start = chip->newest->start;
  drop_preview(chip);
  lines_take(chip, start);
}

/* In cycles. `word` may have a fraction, and lie outside the line. */
static double time_of_word(const line *line, double word) {
  double lag = 0;
  if (line->lags) {
    int whole = (int)fmin(fmax(word, 0), line->period_words - 1);
    double share = fmin(fmax(word - whole, 0), 1);
    lag = line->lags[whole] + share * (line->lags[whole + 1] - line->lags[whole]);
  }
  return line->start + (line->latency_words + word + lag) * line->word_cycles;
}

/* The line whose words are on the link at a time. */
static line *line_at(const chip *chip, double cycles) {
  line *line = chip->lines;
  while (line->next && time_of_word(line->next, 0) <= cycles) line = line->next;
  return line;
}

/* The time slot that is under way, counted from the line's first word. */
static int64_t slot_at(const line *line, double cycles, int slots) {
  double words = (cycles - line->start) / line->word_cycles - line->latency_words;
  if (!line->lags) return (int64_t)floor(words * slots);
  int64_t slot = (int64_t)floor((words - line->lags[(int)fmin(fmax(words, 0), line->period_words)]) * slots);
  while (time_of_word(line, (double)slot / slots) > cycles) slot--;
  while (time_of_word(line, (double)(slot + 1) / slots) <= cycles) slot++;
  return slot;
}

/* Until its pipeline has filled, a chip sends idle words. If the next line is late, the last word stays. */
static uint64_t word_of(const line *line, int64_t word) {
  if (word < 0 || line->word_count == 0) return line->idle_word;
  return line->words[word < line->word_count ? word : line->word_count - 1];
}

static double drive_lane(const chip *chip, int index, pin_levels *levels) {
  const lane *timed = &chip->newest->lanes[index];
  int skew_ps = timed->outputs[0] < 0 ? 0 : chip->skew_ps[timed->outputs[0]];
  double delay = (timed->delay_ps + skew_ps) / chip->clock.period_ps, cycles = chip->clock.cycles - delay;
  const line *line = line_at(chip, cycles);
  double next_line = line->next ? time_of_word(line->next, 0) + delay : FAR_CYCLES;
  if (line->is_silent || index >= line->lane_count) return next_line;
  const lane *lane = &line->lanes[index];
  int64_t slot = slot_at(line, cycles, lane->slots);
  int in_word = (int)((slot % lane->slots + lane->slots) % lane->slots);
  uint64_t bits = word_of(line, (slot - in_word) / lane->slots) >> (lane->low_bit + (lane->slots - 1 - in_word) * lane->pins);
  for (int pin = 0; pin < lane->pins; pin++) set_level(levels, lane->outputs[pin], (level)(bits >> (lane->pins - 1 - pin) & 1));
  return fmin(time_of_word(line, (double)(slot + 1) / lane->slots) + delay, next_line);
}

static double drive_timing(chip *chip) {
  for (line *line = chip->lines; line; line = line->next) {
    if (line->next && line->next->start <= chip->clock.cycles) continue;
    for (; line->edges_done < line->edge_count; line->edges_done++) {
      double cycles = line->start + line->edge_words[line->edges_done] * line->word_cycles;
      if (cycles > chip->clock.cycles) return line->next ? fmin(cycles, line->next->start) : cycles;
      uint8_t change = line->edge_changes[line->edges_done];
      set_level(&chip->timing_levels, line->edge_outputs[change / 4], (level)(change % 4));
    }
  }
  return FAR_CYCLES;
}

static void drop_past_lines(chip *chip) {
  while (chip->lines->next && time_of_word(chip->lines->next, KEPT_WORDS) < chip->clock.cycles) drop_oldest(chip);
}

double lines_drive(chip *chip, pin_levels *levels) {
  if (!chip->lines) {
    *levels = chip->timing_levels = chip->status.resting;
    return FAR_CYCLES;
  }
  drop_past_lines(chip);
  double next = drive_timing(chip);
  *levels = chip->timing_levels;
  if (chip->is_word_level || chip->status.is_muted || chip->clock.period_ps == 0) return next;
  for (int lane = 0; lane < chip->newest->lane_count; lane++) next = fmin(next, drive_lane(chip, lane, levels));
  return next;
}

/*
 * The word that starts nearest to the present. Gives 0 if the link sends none, and else 1 more than the words that can be
 * read from `run` with no look at the time, which needs a clock that has kept to one word an edge.
 */
int lines_word(chip *chip, uint64_t *word) {
  word_run *run = &chip->run;
  *word = 0;
  if (!chip->lines || chip->status.is_muted) return 0;
  drop_past_lines(chip);
  double cycles = chip->clock.cycles + chip->lines->word_cycles / 2;
  const line *line = line_at(chip, cycles);
  if (line->is_silent) return 0;
  int64_t index = slot_at(line, cycles, 1), left = line->word_count - 1 - index;
  *word = word_of(line, index);
  int count = index == run->expected && index >= 0 && left > 0 ? (int)(left < RUN_WORDS ? left : RUN_WORDS) : 0;
  if (count > 0) memcpy(run->words, line->words + index + 1, (size_t)count * sizeof *word);
  run->taken = 0;
  run->expected = index + 1 + count;
  return 1 + count;
}

/* The next word is lost, so the rest of its line comes one word early. False if there is none. */
bool lines_drop_word(chip *chip) {
  if (!chip->lines) return false;
  line *line = line_at(chip, chip->clock.cycles);
  int64_t word = slot_at(line, chip->clock.cycles, 1) + 1;
  if (word >= line->word_count - 1 && line->next) {
    line = line->next;
    word = 0;
  }
  if (word < 0) word = 0;
  if (word >= line->word_count - 1) return false;
  memmove(line->words + word, line->words + word + 1, (size_t)(line->word_count - word - 1) * sizeof *line->words);
  return true;
}
