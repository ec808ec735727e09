/*
 * What only the pins can show of each datasheet's AC timing table, in picoseconds; the twin has SCLK's rate and SDI's
 * set-up and hold. A limit of 0 is one that the table does not have.
 */
#ifndef SCANTWIN_HDL_AC_TABLES_H
#define SCANTWIN_HDL_AC_TABLES_H

typedef struct {
  const char *chip;
  /* The datasheet's section, but for the serial port's limits. */
  const char *section;
  const char *clock_pin;
  /* The least share of a period for which the clock is high, and low. */
  double clock_duty;
  /* The same as a time. */
  int clock_width;
  /* From the enable's fall to SCLK's first rising edge, and from the last to the enable's rise. */
  int enable_setup, enable_hold;
  /* The enable's high time: in clocks while the clock runs, and else as a time. The twin may give other clocks. */
  int enable_high_clocks, enable_high;
  int sclk_width, sclk_longest_period;
  double sclk_duty;
  int sdo_delay;
  /* The inputs that the clock captures: how far from its edge they must change, and their least width. */
  const char *captured_pins;
  int capture_margin, capture_width_clocks;
  int sample_pulse_width;
  /* RESETB's low time, and the time from its rise to a frame: in clocks while the clock runs, and else as a time. */
  int reset_width_clocks, reset_width, reset_clear_clocks, reset_clear;
  /* From the clock's edge to the data on a CMOS bus, and to an LVDS pair. Typical values. */
  int bus_delay, pair_delay;
} ac_table;

/* NULL for a chip that has none. */
const ac_table *ac_table_of(const char *chip);

#endif
