/* The bridge's connection to a twin's console. */
#ifndef SCANTWIN_HDL_TWIN_H
#define SCANTWIN_HDL_TWIN_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define NAME_BYTES 16

typedef struct {
  struct scantwin *client;
  FILE *stream;
  const char *chip;
  /* The simulation's time, which stamps each diagnostic. */
  int64_t now_ps;
  /* Once set, the simulation must end, and nothing more is sent. */
  bool has_failed;
  /* Commands that are not sent yet, and how many answers are owed. */
  char *outgoing;
  size_t outgoing_bytes;
  int owed;
  char *answer;
  size_t answer_capacity;
  /* Diagnostics that are in the log already, and how many of them are errors. */
  char **seen;
  int seen_count, mistakes;
} twin;

void twin_open(twin *twin, const char *chip);
void twin_fail(twin *twin, const char *format, ...);
/* Queues a command. A run of them costs one round trip. */
void twin_send(twin *twin, const char *format, ...);
/* Queues a command that ends with a file's bytes, in base 64: the twin may be on another machine. */
void twin_send_file(twin *twin, const char *command, const char *path);
/* Sends what is queued, and does not wait. */
void twin_flush(twin *twin);
/* Sends what is queued, logs every answer's diagnostics, and gives the last answer: "" after a failure. */
const char *twin_answer(twin *twin);
/* The next bytes of a binary answer, in memory that the caller frees. */
void *twin_bytes(twin *twin, size_t count);
/* Fails if the twin has closed the connection. */
void twin_check(twin *twin);

/* The console's JSON has no spaces, and escapes quotes in strings, so a key cannot be mistaken. */
const char *json_value(const char *json, const char *key);
double json_number(const char *json, const char *key, double otherwise);
bool json_is_true(const char *json, const char *key);
/* Copies the string that starts at `value`, and gives what follows it. */
const char *json_string(const char *value, char *out, size_t capacity);

/* Memory, zeroed. The process ends if there is none. */
void *scantwin_allocate(size_t bytes);
/* Writes to the simulator's log. Each simulator's adapter has its own. */
void scantwin_log(const char *text);

#endif
