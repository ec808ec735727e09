/* The serial port's pins. SDO depends only on what came before a frame, so the twin gets each frame whole, at its end. */
#include <math.h>
#include <string.h>

#include "chip.h"

#define DATA_BITS 8
/* After so many frames alike that changed nothing, the next are held back, and sent in one command. */
#define IDLE_REPEATS 2
#define MAX_HELD_FRAMES 4096
/* Only time can change what they read, and they follow it to within 100 µs, or a hundredth of their run. */
#define HELD_PS 100000000
#define HELD_SHARE 0.01

static void check_sdi(chip *chip, int64_t distance_ps, double least_ps, const char *side) {
  const serial_port *port = &chip->port;
  if ((double)distance_ps >= least_ps) return;
  char when[32] = "at";
  if (distance_ps > 0) snprintf(when, sizeof when, "%g ns %s", (double)distance_ps / 1e3, side);
  report(chip, "setup-hold", port->section, SDI, distance_ps > 0 ? side : "at",
         "%s changes %s the rising edge of SCLK, and needs a set-up time of %g ns and a hold time of %g ns",
         chip->inputs.names[SDI], when, port->setup_ps / 1e3, port->hold_ps / 1e3);
}

static void check(chip *chip, int pin, const char *what, int64_t since_ps, double least_ps) {
  check_least(chip, chip->port.section, pin, what, chip->twin.now_ps - since_ps, least_ps);
}

static double least_width_ps(const chip *chip) {
  return fmax(chip->ac->sclk_width, chip->ac->sclk_duty * chip->port.period_ps);
}

static void check_sclk(chip *chip) {
  serial_port *port = &chip->port;
  double period_ps = (double)(chip->twin.now_ps - port->rise_ps);
  port->shortest_ps = port->count == 1 ? period_ps : fmin(port->shortest_ps, period_ps);
  bool follows_clock = port->is_limited_by_clock && chip->clock.period_ps > port->period_ps;
  double least_ps = follows_clock ? chip->clock.period_ps : port->period_ps;
  if (period_ps < least_ps * (1 - ROUNDING_SHARE))
    report(chip, "sclk-too-fast", port->section, SCLK, "rate", "SCLK runs at %.4g MHz, faster than %s%s %.4g MHz",
           1e6 / period_ps, follows_clock ? chip->ac->clock_pin : "the chip's limit of", follows_clock ? ", at" : "",
           1e6 / least_ps);
  else
    check(chip, SCLK, "low time", port->fall_ps, least_width_ps(chip));
}

void serial_read(chip *chip, const char *json) {
  serial_port *port = &chip->port;
  port->idle_repeats = 0;
  port->has_frame_fault = json_is_true(json, "hasFrameFault");
  port->read_back = (int)json_number(json, "readBack", -1);
  port->is_sdo_on_falling = json_value(json, "sdoEdge")[1] == 'f';
  port->setup_ps = 1e3 * json_number(json, "setupNs", 0);
  port->hold_ps = 1e3 * json_number(json, "holdNs", 0);
  port->period_ps = 1e12 / json_number(json, "maxSclkHz", 0);
  port->enable_high_clocks = json_number(json, "enableHighClocks", chip->ac->enable_high_clocks);
  port->is_limited_by_clock = json_value(json, "notAboveClock") != NULL;
  json_string(json_value(json, "section"), port->section, sizeof port->section);
}

/* Bit 0 is the first to go out. */
static void shift_out(chip *chip, int bit) {
  serial_port *port = &chip->port;
  bool is_driven = port->read_back >= 0 && bit < DATA_BITS;
  if (port->next_sdo_ps != NEVER) port->sdo = port->next_sdo;
  port->next_sdo = is_driven ? (level)(port->read_back >> (DATA_BITS - 1 - bit) & 1) : FLOATING;
  port->next_sdo_ps = port->next_sdo == port->sdo ? NEVER : chip->twin.now_ps + chip->ac->sdo_delay;
}

static void begin_frame(chip *chip) {
  const ac_table *ac = chip->ac;
  serial_port *port = &chip->port;
  double clocks_ps = port->enable_high_clocks * chip->clock.period_ps;
  check(chip, SEN, "high time", port->sen_ps, clocks_ps > 0 ? clocks_ps : ac->enable_high);
  check_reset_is_over(chip);
  port->count = 0;
  if (port->is_sdo_on_falling) shift_out(chip, 0);
}

void serial_send_held(chip *chip) {
  serial_port *port = &chip->port;
  if (port->held_frames == 0) return;
  chip_move_twin(chip, port->held_ps);
  twin_send(&chip->twin, "frames %d %s", port->held_frames, port->last_bits);
  port->held_frames = 0;
}

/* A master may repeat one frame for a long time. The twin gets every one, but not each in a round trip of its own. */
static void send_frame(chip *chip) {
  serial_port *port = &chip->port;
  int64_t now_ps = chip->twin.now_ps;
  bool is_repeat = strcmp(port->bits, port->last_bits) == 0 && !port->has_frame_fault;
  if (!is_repeat) port->repeats_from_ps = now_ps;
  double lag_ps = (double)(now_ps + chip->offset_ps - chip->status.ps);
  bool is_recent = lag_ps < fmax(HELD_PS, HELD_SHARE * (double)(now_ps - port->repeats_from_ps));
  if (is_repeat && is_recent && port->idle_repeats >= IDLE_REPEATS && port->held_frames < MAX_HELD_FRAMES && !chip->has_asked) {
    port->held_frames++;
    port->held_ps = now_ps;
    return;
  }
  chip_catch_up(chip);
  int idle_repeats = port->idle_repeats, read_back = port->read_back;
  strcpy(port->last_bits, port->bits);
  twin_send(&chip->twin, "frames 1 %s", port->bits);
  chip_peek(chip);
  if (is_repeat && port->read_back == read_back) port->idle_repeats = idle_repeats + 1;
}

/* A master may pause between bytes, so only a frame with no period short enough is too slow. */
static void check_slow_sclk(chip *chip) {
  const serial_port *port = &chip->port;
  double longest_ps = chip->ac->sclk_longest_period;
  if (longest_ps > 0 && port->count > 1 && port->shortest_ps > longest_ps * (1 + ROUNDING_SHARE))
    report(chip, "pin-timing", port->section, SCLK, "slow", "SCLK runs at %.4g MHz, and must run at %g MHz or more",
           1e6 / port->shortest_ps, 1e6 / longest_ps);
}

static void end_frame(chip *chip) {
  serial_port *port = &chip->port;
  shift_out(chip, DATA_BITS);
  if (port->count == 0) return;
  check(chip, SEN, "hold time after SCLK's last rising edge", port->rise_ps, chip->ac->enable_hold);
  check_slow_sclk(chip);
  for (int pin = FIRST_CONTROL_PIN; pin < chip->inputs.count; pin++)
    if (input_level(chip, pin) == UNKNOWN)
      report(chip, "unknown-level", "", pin, "in a frame", "%s is unknown during a serial frame", chip->inputs.names[pin]);
  port->bits[port->count] = '\0';
  send_frame(chip);
}

static void clock_bit_in(chip *chip) {
  serial_port *port = &chip->port;
  if (port->count == 0) check(chip, SEN, "set-up time before SCLK's first rising edge", port->sen_ps, chip->ac->enable_setup);
  else check_sclk(chip);
  check_sdi(chip, chip->twin.now_ps - port->sdi_ps, port->setup_ps, "before");
  /* With SDI tied to SDO, nobody drives the wire while the read-back's turn passes. */
  bool floats = input_level(chip, SDI) == FLOATING && port->count > DATA_BITS;
  if (floats || input_level(chip, SDI) == UNKNOWN)
    report(chip, "unknown-level", "", SDI, "at an edge", "%s %s at a rising edge of SCLK", chip->inputs.names[SDI],
           floats ? "floats" : "is unknown");
  if (!port->is_sdo_on_falling) shift_out(chip, port->count);
  /* Only a frame's last bits count. */
  if (port->count == MAX_FRAME_BITS) memmove(port->bits, port->bits + 1, (size_t)--port->count);
  port->bits[port->count++] = chip->levels[SDI] == HIGH ? '1' : '0';
}

void serial_changed(chip *chip, int pin, level level) {
  serial_port *port = &chip->port;
  int64_t now_ps = chip->twin.now_ps;
  bool is_shifting = port->is_selected && port->count > 0;
  if (pin == SEN) {
    if (level == LOW) begin_frame(chip);
    else if (port->is_selected) end_frame(chip);
    port->is_selected = level == LOW;
    port->sen_ps = now_ps;
  } else if (pin == SDI) {
    if (is_shifting) check_sdi(chip, now_ps - port->rise_ps, port->hold_ps, "after");
    port->sdi_ps = now_ps;
  } else if (level == HIGH) {
    if (port->is_selected) clock_bit_in(chip);
    port->rise_ps = now_ps;
  } else {
    if (is_shifting) check(chip, SCLK, "high time", port->rise_ps, least_width_ps(chip));
    if (is_shifting && port->is_sdo_on_falling) shift_out(chip, port->count);
    port->fall_ps = now_ps;
  }
}

int64_t serial_drive(chip *chip, pin_levels *levels) {
  serial_port *port = &chip->port;
  if (chip->twin.now_ps >= port->next_sdo_ps) {
    port->sdo = port->next_sdo;
    port->next_sdo_ps = NEVER;
  }
  set_level(levels, SDO, port->sdo);
  return port->next_sdo_ps;
}
