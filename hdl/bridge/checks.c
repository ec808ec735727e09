/* Reports what only the pins can show. */
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "chip.h"

/* A mistake on every edge must not cost a round trip on every edge. */
#define REPEAT_AFTER_PS 100000000

void report(chip *chip, const char *code, const char *section, int pin, const char *what, const char *format, ...) {
  finding *found = chip->findings, *end = found + chip->finding_count;
  while (found < end && (found->what != what || found->pin != pin)) found++;
  if (found == chip->findings + MAX_FINDINGS) return;
  if (found == end) {
    /* Repeats keep the first one's figures, so that they are counted and not listed. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found->message, sizeof found->message, format, arguments);
    va_end(arguments);
    found->what = what;
    found->pin = pin;
    chip->finding_count++;
  } else if (chip->twin.now_ps < found->last_ps + REPEAT_AFTER_PS) {
    return;
  }
  found->last_ps = chip->twin.now_ps;
  lines_collect(chip);
  twin_send(&chip->twin, "report %s %lld \"%s\" \"%s\"", code, (long long)found->last_ps, found->message, section);
  twin_answer(&chip->twin);
}

void check_least(chip *chip, const char *section, int pin, const char *what, int64_t took_ps, double least_ps) {
  if ((double)took_ps < least_ps * (1 - ROUNDING_SHARE))
    report(chip, "pin-timing", section, pin, what, "%s's %s is %g ns, and must be %.4g ns or more",
           chip->inputs.names[pin], what, (double)took_ps / 1e3, least_ps / 1e3);
}

/* A warning only: RTL has no output delays, and a pin that misses the edge is taken one clock later at worst. */
static void check_capture(chip *chip, int pin) {
  const ac_table *ac = chip->ac;
  bool is_falling = chip->status.falling_edge_pins >> pin & 1;
  double cycles = chip->clock.cycles + (is_falling ? 0.5 : 0);
  double distance_ps = fabs(cycles - round(cycles)) * chip->clock.period_ps;
  if (distance_ps + 2 < ac->capture_margin)
    report(chip, "trigger-timing", ac->section, pin, "capture",
           "%s changes %.1f ns from the %s edge of %s, and needs %g ns of set-up and hold", chip->inputs.names[pin],
           distance_ps / 1e3, is_falling ? "falling" : "rising", ac->clock_pin, ac->capture_margin / 1e3);
}

static double reset_limit_ps(const chip *chip, int clocks, int stopped_ps) {
  return clock_is_running(chip) ? clocks * chip->clock.period_ps : stopped_ps;
}

void check_reset_is_over(chip *chip) {
  const ac_table *ac = chip->ac;
  int pin = pin_index(&chip->inputs, "RESETB");
  if (pin < 0 || chip->levels[pin] != HIGH) return;
  check_least(chip, ac->section, pin, "clear time before a frame", chip->twin.now_ps - chip->changed_ps[pin],
              reset_limit_ps(chip, ac->reset_clear_clocks, ac->reset_clear));
}

/* Call this as the pin changes to `level`, before the change is noted. */
void check_control_pin(chip *chip, int pin, level level) {
  const ac_table *ac = chip->ac;
  const char *name = chip->inputs.names[pin];
  int64_t width_ps = chip->twin.now_ps - chip->changed_ps[pin];
  double period_ps = chip->clock.period_ps;
  if (strncmp(name, "SH", 2) == 0 && strchr("PD", name[2]) && name[2] && level == LOW)
    check_least(chip, ac->section, pin, "high time", width_ps, ac->sample_pulse_width);
  if (strcmp(name, "RESETB") == 0 && level == HIGH)
    check_least(chip, ac->section, pin, "low time", width_ps, reset_limit_ps(chip, ac->reset_width_clocks, ac->reset_width));
  if (!clock_is_running(chip) || chip->clock.is_crystal) return;
  const char *listed = strstr(ac->captured_pins, name);
  if (!listed || !strchr(" ", listed[strlen(name)])) return;
  check_capture(chip, pin);
  if (strstr(name, "CLP"))
    check_least(chip, ac->section, pin, "pulse width", width_ps, ac->capture_width_clocks * period_ps);
}
