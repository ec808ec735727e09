/* The serial port's pins. SDO depends only on what came before a frame, so the twin gets each frame whole, at its end. */
#include <math.h>
#include <string.h>

#include "chip.h"

#define DATA_BITS 8
#define REPEAT_LAG_PS 100000000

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
  const serial_port *port = &chip->port;
  double period_ps = (double)(chip->twin.now_ps - port->rise_ps);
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
  port->read_back = (int)json_number(json, "readBack", -1);
  port->is_sdo_on_falling = json_value(json, "sdoEdge")[1] == 'f';
  port->setup_ps = 1e3 * json_number(json, "setupNs", 0);
  port->hold_ps = 1e3 * json_number(json, "holdNs", 0);
  port->period_ps = 1e12 / json_number(json, "maxSclkHz", 0);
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
  double clocks_ps = ac->enable_high_clocks * chip->clock.period_ps;
  check(chip, SEN, "high time", port->sen_ps, clocks_ps > 0 ? clocks_ps : ac->enable_high);
  port->count = 0;
  if (port->is_sdo_on_falling) shift_out(chip, 0);
}

static void end_frame(chip *chip) {
  serial_port *port = &chip->port;
  shift_out(chip, DATA_BITS);
  if (port->count == 0) return;
  check(chip, SEN, "hold time after SCLK's last rising edge", port->rise_ps, chip->ac->enable_hold);
  for (int pin = FIRST_CONTROL_PIN; pin < chip->inputs.count; pin++)
    if (chip->unknown_inputs >> pin & 1)
      report(chip, "unknown-level", "", pin, "in a frame", "%s is unknown during a serial frame", chip->inputs.names[pin]);
  port->bits[port->count] = '\0';
  /* A master may repeat one frame for a long time at start-up, and the twin's time need not follow each repeat. */
  bool is_repeat = strcmp(port->bits, port->last_bits) == 0 && chip->status.next_line_ps == NEVER;
  if (!is_repeat || chip->twin.now_ps + chip->offset_ps > chip->status.ps + REPEAT_LAG_PS) chip_catch_up(chip);
  strcpy(port->last_bits, port->bits);
  /* The host reads the real pin, so the twin need not guess at which edge it does. */
  twin_send(&chip->twin, "spi %d 0b%s falling", port->count, port->bits);
  chip_peek(chip);
}

static void clock_bit_in(chip *chip) {
  serial_port *port = &chip->port;
  if (port->count == 0) check(chip, SEN, "set-up time before SCLK's first rising edge", port->sen_ps, chip->ac->enable_setup);
  else check_sclk(chip);
  check_sdi(chip, chip->twin.now_ps - port->sdi_ps, port->setup_ps, "before");
  /* With SDI tied to SDO, nobody drives the wire while the read-back's turn passes. */
  bool floats = (chip->floating_inputs >> SDI & 1) && port->count > DATA_BITS;
  if (floats || (chip->unknown_inputs >> SDI & 1))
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
