/* The bridge for Icarus, which has no DPI: each function of bridge.h as a system function. */
#include <math.h>
#include <string.h>
#include <vpi_user.h>

#include "bridge.h"
#include "twin.h"

#define MAX_ARGUMENTS 6
#define TEXT_BYTES 8192

void scantwin_log(const char *text) {
  vpi_printf("%s", text);
  vpi_flush();
}

/* The call's arguments, looked up once for each place that makes it. */
static vpiHandle *arguments_of(vpiHandle call) {
  vpiHandle *arguments = vpi_get_userdata(call);
  if (arguments) return arguments;
  arguments = scantwin_allocate((MAX_ARGUMENTS + 1) * sizeof *arguments);
  vpiHandle list = vpi_iterate(vpiArgument, call);
  for (int n = 0; n <= MAX_ARGUMENTS && (arguments[n] = vpi_scan(list)); n++) continue;
  vpi_put_userdata(call, arguments);
  return arguments;
}

static int int_of(vpiHandle argument) {
  s_vpi_value value = {.format = vpiIntVal};
  vpi_get_value(argument, &value);
  return value.value.integer;
}

static long long long_of(vpiHandle argument) {
  s_vpi_value value = {.format = vpiVectorVal};
  vpi_get_value(argument, &value);
  return (long long)((uint64_t)(uint32_t)value.value.vector[1].aval << 32 | (uint32_t)value.value.vector[0].aval);
}

/* What the argument `now` holds: `$time` in picoseconds. Icarus would read the argument bit by bit. */
static long long now_ps(void) {
  static uint64_t ticks_per_ps;
  if (ticks_per_ps == 0) ticks_per_ps = (uint64_t)llround(pow(10, -12 - vpi_get(vpiTimePrecision, NULL)));
  s_vpi_time time = {.type = vpiSimTime};
  vpi_get_time(NULL, &time);
  return (long long)((((uint64_t)time.high << 32 | time.low) + ticks_per_ps / 2) / ticks_per_ps);
}

/* Icarus uses one buffer for every string, so each is copied. */
static const char *text_of(vpiHandle argument, char *copy) {
  s_vpi_value value = {.format = vpiStringVal};
  vpi_get_value(argument, &value);
  snprintf(copy, TEXT_BYTES, "%s", value.value.str);
  return copy;
}

static void put(vpiHandle target, long long number) {
  s_vpi_vecval halves[] = {{(PLI_INT32)number, 0}, {(PLI_INT32)(number >> 32), 0}};
  s_vpi_value value = {.format = vpiVectorVal, .value.vector = halves};
  vpi_put_value(target, &value, NULL, vpiNoDelay);
}

enum { OPEN, INPUTS, CLOCK, OUTPUTS, WORD, TASK, MOTOR, NEXT_WORD, FUNCTION_COUNT };
static const char *const NAMES[] = {"$scantwin_hdl_open",    "$scantwin_hdl_inputs", "$scantwin_hdl_clock",
                                    "$scantwin_hdl_outputs", "$scantwin_hdl_word",   "$scantwin_hdl_task",
                                    "$scantwin_hdl_motor",   "$scantwin_hdl_next_word"};

static long long dispatch(int function, vpiHandle *given) {
  static char texts[3][TEXT_BYTES];
  if (function == OPEN)
    return scantwin_hdl_open(text_of(given[0], texts[0]), text_of(given[1], texts[1]), text_of(given[2], texts[2]),
                             int_of(given[3]), int_of(given[4]), int_of(given[5]));
  if (function == MOTOR) return scantwin_hdl_motor(now_ps(), int_of(given[1]), int_of(given[2]));
  int id = int_of(given[0]);
  if (function == NEXT_WORD) return scantwin_hdl_next_word(id);
  long long now = now_ps(), edges = long_of(given[2]), second, chores_due = INT64_MAX;
  if (function == INPUTS) return scantwin_hdl_inputs(id, now, edges, int_of(given[3]), int_of(given[4]));
  if (function == CLOCK) return scantwin_hdl_clock(id, now, edges, int_of(given[3]));
  if (function == TASK)
    return scantwin_hdl_task(id, now, edges, text_of(given[3], texts[0]), text_of(given[4], texts[1]), int_of(given[5]));
  long long result = function == OUTPUTS ? scantwin_hdl_outputs(id, now, edges, &second, &chores_due)
                                         : scantwin_hdl_word(id, now, edges, &second);
  /* Icarus never defers a chore, so it needs only the earlier time. */
  put(given[3], chores_due < second ? chores_due : second);
  return result;
}

static int function_of(const PLI_BYTE8 *name) { return (int)((const char *const *)(const void *)name - NAMES); }

/* Icarus copies a result bit by bit, so none is wider than it must be. */
static PLI_INT32 result_bits(PLI_BYTE8 *name) {
  int function = function_of(name);
  return function == INPUTS ? 1 : function == OUTPUTS || function == WORD || function == NEXT_WORD ? 64 : 32;
}

static PLI_INT32 call_function(PLI_BYTE8 *name) {
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
  put(call, dispatch(function_of(name), arguments_of(call)));
  return 0;
}

static void register_functions(void) {
  for (int n = 0; n < FUNCTION_COUNT; n++) {
    s_vpi_systf_data function = {.type = vpiSysFunc, .sysfunctype = vpiSizedFunc, .tfname = (PLI_BYTE8 *)NAMES[n],
                                 .calltf = call_function, .sizetf = result_bits, .user_data = (PLI_BYTE8 *)&NAMES[n]};
    vpi_register_systf(&function);
  }
}

void (*vlog_startup_routines[])(void) = {register_functions, NULL};
