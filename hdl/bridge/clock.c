/* Measures the input clock. Once it is steady, only one edge in many is timed; the module counts the others. */
#include <math.h>

#include "chip.h"

#define EDGES_A_LOOK 128
/* Longer than two periods of the slowest clock that any of the chips takes. */
#define STOPPED_AFTER_PS 4000000
/* A bench can only come near 45 MHz, and must not be told that it is over the limit. Crystals are as far out. */
#define NOMINAL_SHARE 2e-4
/* Two periods within this share of each other are of one clock. */
#define STEADY_SHARE 0.01
/* The board was powered long before the simulation began, with the clock as the bench starts it. */
#define POWERED_FOR_PS 1000000000000LL

/* The roundest frequency that this period can stand for. */
static double nominal_hz(double period_ps) {
  double hz = 1e12 / period_ps, share = fmax(NOMINAL_SHARE, 2 / period_ps);
  for (double step = pow(10, floor(log10(hz)));; step /= 10)
    if (fabs(round(hz / step) * step - hz) <= share * hz) return round(hz / step) * step;
}

static void tell(chip *chip, double hz) {
  if (hz == chip->clock.hz) return;
  chip_catch_up(chip);
  twin_send(&chip->twin, "clock %.3f", hz);
  if (hz == 0 && !chip->clock.has_run) chip->offset_ps += POWERED_FOR_PS;
  chip_peek(chip);
}

/* Gives how many edges may come before the next call. */
int clock_rose(chip *chip) {
  input_clock *clock = &chip->clock;
  if (clock->is_crystal) return INT32_MAX;
  int64_t edges = clock->edges_seen - clock->edges;
  double period_ps = clock->edges > 0 ? (double)(chip->twin.now_ps - clock->edge_ps) / (double)edges : 0;
  double expected_ps = clock->is_steady ? clock->period_ps : clock->trial_ps;
  clock->edges = clock->edges_seen;
  clock->edge_ps = chip->twin.now_ps;
  clock->trial_ps = period_ps;
  clock->is_steady = period_ps > 0 && fabs(period_ps - expected_ps) <= STEADY_SHARE * period_ps;
  if (!clock->is_steady) return 1;
  clock->period_ps = period_ps;
  clock->has_run = true;
  if (fabs(clock->hz * period_ps / 1e12 - 1) > 2 * NOMINAL_SHARE) tell(chip, nominal_hz(period_ps));
  return EDGES_A_LOOK;
}

/* Follows each rising edge that was timed. */
void clock_fell(chip *chip) {
  const input_clock *clock = &chip->clock;
  const ac_table *ac = chip->ac;
  if (!clock->is_steady || clock->is_crystal) return;
  double high = (double)(chip->twin.now_ps - clock->edge_ps) / clock->period_ps;
  if (high >= 1) return;
  double width_ps = fmin(high, 1 - high) * clock->period_ps;
  if (width_ps < ac->clock_width * (1 - ROUNDING_SHARE))
    report(chip, "pin-timing", ac->section, -1, "width", "%s's %s time is %.4g ns, and must be %g ns or more", ac->clock_pin,
           high < 0.5 ? "high" : "low", width_ps / 1e3, ac->clock_width / 1e3);
  if (fmin(high, 1 - high) < ac->clock_duty - ROUNDING_SHARE)
    report(chip, "pin-timing", ac->section, -1, "duty", "%s is high for %.0f %% of its period, outside %.0f to %.0f %%",
           ac->clock_pin, 100 * high, 100 * ac->clock_duty, 100 * (1 - ac->clock_duty));
}

static double cycles_at(const input_clock *clock, double ps) {
  return (double)clock->edges + (ps - (double)clock->edge_ps) / clock->period_ps;
}

/* False as soon as an edge is overdue, so that the outputs stop with the clock. */
bool clock_is_running(const chip *chip) {
  const input_clock *clock = &chip->clock;
  return clock->period_ps > 0 && (clock->is_crystal || clock->cycles < (double)clock->edges_seen + 2);
}

int64_t clock_time_of(const chip *chip, double cycles) {
  const input_clock *clock = &chip->clock;
  if (cycles >= FAR_CYCLES) return NEVER;
  return clock->edge_ps + (int64_t)((cycles - (double)clock->edges) * clock->period_ps + 0.5);
}

int64_t clock_deadline_ps(const chip *chip) {
  const input_clock *clock = &chip->clock;
  return clock->is_crystal || clock->hz == 0 ? NEVER : clock->last_motion_ps + STOPPED_AFTER_PS;
}

void clock_advance(chip *chip, int64_t edges) {
  input_clock *clock = &chip->clock;
  int64_t now_ps = chip->twin.now_ps;
  if (edges != clock->edges_seen) clock->last_motion_ps = now_ps;
  clock->edges_seen = edges;
  if (clock->period_ps > 0) {
    /* An event's time is rounded to the picosecond, and must have come when it is looked at. */
    double cycles = cycles_at(clock, (double)now_ps + 1);
    if (!clock->is_crystal && cycles > (double)edges + 2) cycles = (double)edges + 2;
    if (cycles > clock->cycles) clock->cycles = cycles;
  }
  if (now_ps < clock_deadline_ps(chip)) return;
  clock->period_ps = 0;
  clock->is_steady = false;
  tell(chip, 0);
}
