#include "ac_tables.h"

#include <string.h>

#define SIX_CHANNEL                                                                                            \
  .clock_pin = "MCLK", .enable_setup = 5000, .enable_hold = 5000, .enable_high_clocks = 5, .enable_high = 50000, \
  .sclk_width = 20000, .sdo_delay = 10000, .capture_margin = 3000, .capture_width_clocks = 2,                     \
  .sample_pulse_width = 8200, .reset_width_clocks = 2, .reset_clear_clocks = 3

static const ac_table TABLES[] = {
    {.chip = "lm98722", .section = "6.6", .clock_pin = "INCLK", .clock_duty = 0.4,
     .enable_setup = 1500, .enable_hold = 2500, .enable_high_clocks = 6,
     .enable_high = 50000, .sdo_delay = 11000,
     .captured_pins = "SH_R", .capture_margin = 2000, .bus_delay = 4500},
    {.chip = "lm98640", .section = "AC Timing Specifications",
     .clock_pin = "INCLK", .clock_duty = 0.4, .enable_setup = 1500,
     .enable_hold = 2500, .enable_high = 8000, .sclk_duty = 0.4, .sclk_longest_period = 1000000,
     .sdo_delay = 10540, .captured_pins = "", .pair_delay = 6440},
    {.chip = "lm98620", .section = "6.6", SIX_CHANNEL, .clock_duty = 0.4,
     .captured_pins = "CLPIN BLKCLP GPI1 GPI2 GPI3 GPI4 GPI5"},
    {.chip = "lm98519", .section = "6.5", SIX_CHANNEL, .clock_duty = 0.45, .captured_pins = "CLPIN BLKCLP",
     .reset_width = 50000, .reset_clear = 10000, .bus_delay = 6000},
    {.chip = "lm98501", .section = "AC Electrical Characteristics", .clock_pin = "CLK",
     .clock_width = 15000, .enable_setup = 10000, .enable_hold = 5000,
     .enable_high_clocks = 2, .sclk_duty = 0.4, .sdo_delay = 15000, .captured_pins = "",
     .bus_delay = 20000},
};

const ac_table *ac_table_of(const char *chip) {
  for (size_t n = 0; n < sizeof TABLES / sizeof *TABLES; n++)
    if (strcmp(TABLES[n].chip, chip) == 0) return &TABLES[n];
  return NULL;
}
