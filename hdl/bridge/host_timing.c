/*
 * Measures the host's own timing signals, and gives them to the twin. The twin makes a line whole, so each line starts as a
 * preview, with the windows of the line before. When a pin does otherwise, the preview is made again, and the pipeline's
 * latency hides that. The twin makes the line itself at its end.
 */
#include <math.h>
#include <string.h>

#include "chip.h"

#define MAX_LINE_PIXELS (1 << 19)
#define MAX_SETTING_PIXELS 65535
#define NO_EDGE (-FAR_CYCLES)
/* From the edge that captures SH_R to the SH interval, for a rising edge (LM98722, figure 40). A falling one is 0.5 nearer. */
#define TRIGGER_CLOCKS 2

/* In the order in which they are preferred as the mark of a line. */
static const struct {
  const char *pin, *from, *to;
} SIGNALS[SIGNAL_COUNT] = {
    [SIGNAL_SH] = {"SH", NULL, NULL},
    [SIGNAL_BOL] = {"BOL", "bolFrom", "bolTo"},
    [SIGNAL_CLPIN] = {"CLPIN", "clampFrom", "clampTo"},
    [SIGNAL_BLKCLP] = {"BLKCLP", "blackFrom", "blackTo"},
    [SIGNAL_SH_R] = {"SH_R", NULL, NULL},
    [SIGNAL_SHP] = {"SHP", "shpStart", "shpStop"},
    [SIGNAL_SHD] = {"SHD", "shdStart", "shdStop"},
};

void host_timing_open(chip *chip) {
  chip->host.marker = -1;
  for (int n = 0; n < SIGNAL_COUNT; n++)
    chip->host.signals[n] = (host_signal){pin_index(&chip->inputs, SIGNALS[n].pin), NO_EDGE, NO_EDGE, 0, 0, 0, 0};
}

void host_timing_read(chip *chip, const char *json) {
  twin_status *status = &chip->status;
  status->is_host_timed = json != NULL;
  if (!json) {
    chip->host.marker = -1;
    return;
  }
  status->clocks_per_pixel = json_number(json, "clocksPerPixel", 1);
  status->line_pixels = (int)json_number(json, "linePixels", 0);
  status->interval_pixels = (int)json_number(json, "intervalPixels", 0);
  for (int n = 0; n < SIGNAL_COUNT; n++) {
    if (!SIGNALS[n].from) continue;
    chip->host.signals[n].from = json_number(json, SIGNALS[n].from, 0);
    chip->host.signals[n].to = json_number(json, SIGNALS[n].to, 0);
  }
}

static void set(chip *chip, const char *name, double *setting, double value) {
  if (value != *setting) twin_send(&chip->twin, "timing %s %g", name, value);
  *setting = value;
}

/* The pixel in which an edge came, from the start of the last line. A signal belongs to the clock edge that launched it. */
static double pixel_of(const chip *chip, double cycles) {
  return floor((floor(cycles) - chip->host.origin) / chip->status.clocks_per_pixel + 1e-6);
}

static double readout_pixel_of(const chip *chip, double cycles) {
  return pixel_of(chip, cycles) - chip->status.interval_pixels;
}

/* Whether an edge that was expected in a pixel may still come. If so, the windows are reviewed when it is overdue. */
static bool is_awaited(chip *chip, double pixel) {
  const twin_status *status = &chip->status;
  double overdue = chip->host.origin + (status->interval_pixels + pixel + 1) * status->clocks_per_pixel;
  if (chip->clock.cycles >= overdue) return false;
  chip->host.review_at = fmin(chip->host.review_at, overdue);
  return true;
}

/* Queues a window as far as this line has shown it. The rest is taken to be as in the line before. */
static void measure_window(chip *chip, int index) {
  host_signal *signal = &chip->host.signals[index];
  bool is_high = signal->rise > signal->fall, has_fallen = !is_high && readout_pixel_of(chip, signal->fall) > 0;
  double from = signal->last_from, to = signal->last_to, end = chip->host.period_pixels - chip->status.interval_pixels;
  if (is_high || has_fallen) {
    /* The marker's rise places the line, and so cannot move within it. */
    if (index != chip->host.marker) from = fmax(readout_pixel_of(chip, signal->rise), 0);
    to = has_fallen ? readout_pixel_of(chip, signal->fall) : from + signal->last_to - signal->last_from;
    if (is_high && !is_awaited(chip, to)) to = end;
  } else if (index != chip->host.marker && !is_awaited(chip, from)) {
    from = to = 0;
  }
  set(chip, SIGNALS[index].from, &signal->from, fmin(from, MAX_SETTING_PIXELS));
  set(chip, SIGNALS[index].to, &signal->to, fmin(fmax(fmin(to, end), 0), MAX_SETTING_PIXELS));
}

static void review_windows(chip *chip) {
  host_timing *host = &chip->host;
  host->review_at = FAR_CYCLES;
  /* Until its marker has come, it is not known where the line began. */
  if (host->is_predicted || host->period_pixels == 0 || chip->next_line == FAR_CYCLES) return;
  int owed = chip->twin.owed;
  for (int n = SIGNAL_BOL; n <= SIGNAL_BLKCLP; n++)
    if (host->signals[n].pin >= 0) measure_window(chip, n);
  if (chip->has_preview && chip->twin.owed != owed) lines_preview(chip, chip->newest->start);
}

/* SH_R is the LM98722's only timing input, so its lines need no preview. */
static void begin_line(chip *chip, double start) {
  if (chip->host.marker == SIGNAL_SH_R) lines_take(chip, start);
  else lines_preview(chip, start);
}

static double phase_of(const chip *chip, double cycles) {
  double thousandths = round(1000 * (cycles - chip->host.origin) / chip->status.clocks_per_pixel);
  return fmod(fmod(thousandths, 1000) + 1000, 1000) / 1000;
}

static void measure_pulse(chip *chip, int index, double since) {
  host_signal *signal = &chip->host.signals[index];
  double start = 0, stop = chip->levels[signal->pin] == HIGH;
  if (signal->rise >= since && signal->fall >= since) {
    start = phase_of(chip, signal->rise);
    stop = phase_of(chip, signal->fall);
  }
  set(chip, SIGNALS[index].from, &signal->from, start);
  set(chip, SIGNALS[index].to, &signal->to, stop < start ? 1 : stop);
}

/* How far into a line its marker rises, in cycles. */
static double lead_of(const chip *chip) {
  const twin_status *status = &chip->status;
  int marker = chip->host.marker;
  if (marker == SIGNAL_SH_R) return status->falling_edge_pins ? 0.5 - TRIGGER_CLOCKS : -TRIGGER_CLOCKS;
  double pixels = marker == SIGNAL_SH ? status->interval_pixels / 4 : status->interval_pixels + chip->host.signals[marker].from;
  return pixels * status->clocks_per_pixel;
}

/* Queues the SH interval that the last line has shown. SH is high for the middle half of it. */
static void measure_interval(chip *chip) {
  host_timing *host = &chip->host;
  const host_signal *sh = &host->signals[SIGNAL_SH];
  if (host->marker != SIGNAL_SH || sh->fall <= sh->rise) return;
  int width = (int)round((sh->fall - sh->rise) / chip->status.clocks_per_pixel);
  double interval = chip->status.interval_pixels;
  set(chip, "intervalPixels", &interval, fmin(width + width / 2 * 2, MAX_SETTING_PIXELS));
  chip->status.interval_pixels = (int)interval;
  host->origin = host->marked - lead_of(chip);
}

/* Queues the period, and what else the last line has shown. One long or short line is a pause or a restart; two alike are a new period. */
static void follow_period(chip *chip, double marked, bool is_first) {
  host_timing *host = &chip->host;
  double pixels = is_first ? 0 : round((marked - host->marked) / chip->status.clocks_per_pixel);
  if (is_first) host->period_pixels = chip->status.line_pixels;
  bool is_repeat = fabs(pixels - host->last_pixels) <= 1 && fabs(pixels - host->period_pixels) > 1;
  if (pixels > 0 && pixels <= MAX_LINE_PIXELS && (host->period_pixels == 0 || is_repeat)) host->period_pixels = (int)pixels;
  host->last_pixels = pixels;
  if (pixels > 0) measure_interval(chip);
  for (int n = SIGNAL_SHP; n <= SIGNAL_SHD && pixels > 0 && fabs(pixels - host->period_pixels) <= 1; n++)
    if (host->signals[n].pin >= 0) measure_pulse(chip, n, host->marked);
  if (host->period_pixels != chip->status.line_pixels) twin_send(&chip->twin, "line %d", host->period_pixels);
}

static void mark_line(chip *chip, int marker) {
  host_timing *host = &chip->host;
  lines_collect(chip);
  bool is_first = marker != host->marker;
  double half = chip->status.falling_edge_pins ? 0.5 : 0;
  double marked = marker == SIGNAL_SH_R ? ceil(chip->clock.cycles - half) + half : floor(chip->clock.cycles);
  /* Lines that the twin made by a period from the console have no marker yet. */
  if (is_first && host->marker < 0) host->is_predicted = chip->status.line_pixels > 0 && marker != SIGNAL_SH_R;
  host->marker = marker;
  if (!host->is_predicted || !chip->has_preview) chip_catch_up(chip);
  int owed = chip->twin.owed;
  follow_period(chip, marked, is_first);
  bool has_changed = chip->twin.owed != owed;
  if (marker == SIGNAL_SH_R && host->period_pixels == 0) twin_send(&chip->twin, "pulse SH_R");
  chip_peek(chip);
  if (host->marker < 0) return;
  host->marked = marked;
  host->origin = marked - lead_of(chip);
  for (host_signal *signal = host->signals; signal < host->signals + SIGNAL_COUNT; signal++) {
    signal->last_from = signal->from;
    signal->last_to = signal->to;
  }
  if (host->is_predicted && chip->newest && !(chip->has_preview && has_changed)) {
    chip->newest->start = host->origin;
    chip->next_line = line_end(chip->newest);
  } else {
    begin_line(chip, host->origin);
  }
  host->is_predicted = false;
}

bool host_timing_changed(chip *chip, int pin, level level) {
  host_timing *host = &chip->host;
  int index = 0;
  while (index < SIGNAL_COUNT && host->signals[index].pin != pin) index++;
  if (index == SIGNAL_COUNT) return false;
  bool is_marker = index <= SIGNAL_SH_R && (host->marker < 0 || index <= host->marker);
  if (level == HIGH && is_marker && chip->status.is_host_timed && clock_is_running(chip)) mark_line(chip, index);
  if (level == UNKNOWN) return true;
  host_signal *signal = &host->signals[index];
  /* Each edge comes after the last, even while the clock stands still. */
  double cycles = fmax(chip->clock.cycles, nextafter(fmax(signal->rise, signal->fall), FAR_CYCLES));
  *(level == HIGH ? &signal->rise : &signal->fall) = cycles;
  if (index <= SIGNAL_SH_R) host->review_at = 0;
  return true;
}

/* The newest line has ended, and no marker has begun another. */
static void end_line(chip *chip) {
  host_timing *host = &chip->host;
  lines_commit(chip);
  /* A line begins before a marker that is inside it. If that marker then fails to come, the host has stopped. */
  if (!host->is_predicted && lead_of(chip) >= 0 && chip->status.next_line_ps != NEVER) {
    host->is_predicted = true;
    begin_line(chip, chip->next_line);
    return;
  }
  chip->next_line = FAR_CYCLES;
  chip_catch_up(chip);
  twin_send(&chip->twin, "line 0");
  chip_peek(chip);
}

void host_timing_follow(chip *chip) {
  if (chip->host.review_at <= chip->clock.cycles) review_windows(chip);
  if (chip->next_line <= chip->clock.cycles) end_line(chip);
}
