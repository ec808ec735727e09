#define _POSIX_C_SOURCE 200809L
#include "twin.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "../../c/scantwin.h"

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

#define DEFAULT_TIMEOUT_SECONDS 60
#define OUTGOING_BYTES (1 << 16)
#define COMMAND_BYTES 8192
#define TEXT_BYTES 1024

void *scantwin_allocate(size_t bytes) {
  void *memory = calloc(1, bytes + 1);
  if (memory) return memory;
  scantwin_log("scantwin: out of memory\n");
  exit(1);
}

static void log_line(const twin *twin, const char *text) {
  char line[5 * TEXT_BYTES];
  snprintf(line, sizeof line, "scantwin: %s at %lld.%03d ns: %s\n", twin->chip, (long long)(twin->now_ps / 1000),
           (int)(twin->now_ps % 1000), text);
  scantwin_log(line);
}

void twin_fail(twin *twin, const char *format, ...) {
  char text[2 * TEXT_BYTES];
  va_list arguments;
  if (twin->has_failed) return;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  twin->has_failed = true;
  log_line(twin, text);
}

static void lose(twin *twin) {
  bool is_silent = errno == EAGAIN || errno == EWOULDBLOCK;
  twin_fail(twin, is_silent ? "the twin does not answer; SCANTWIN_TIMEOUT_SECONDS sets how long to wait"
                            : "the connection to the twin was lost");
}

void twin_open(twin *twin, const char *chip) {
  const char *seconds = getenv("SCANTWIN_TIMEOUT_SECONDS"), *settings = getenv("SCANTWIN_BOARD");
  struct timeval timeout = {seconds && atoi(seconds) > 0 ? atoi(seconds) : DEFAULT_TIMEOUT_SECONDS, 0};
  char board[COMMAND_BYTES];
  int on = 1;
  twin->chip = chip;
  twin->outgoing = scantwin_allocate(OUTGOING_BYTES);
  snprintf(board, sizeof board, "%s chip=%s", settings ? settings : "", chip);
  twin->client = scantwin_open(NULL, board);
  int socket = twin->client ? scantwin_socket(twin->client) : -1;
  if (socket < 0) {
    twin_fail(twin, "%s", twin->client ? scantwin_error(twin->client) : "out of memory");
    return;
  }
  setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
  setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  twin->stream = fdopen(dup(socket), "r");
}

void twin_send(twin *twin, const char *format, ...) {
  va_list arguments;
  if (twin->outgoing_bytes + COMMAND_BYTES > OUTGOING_BYTES) twin_answer(twin);
  if (twin->has_failed) return;
  char *command = twin->outgoing + twin->outgoing_bytes;
  va_start(arguments, format);
  int length = vsnprintf(command, COMMAND_BYTES, format, arguments);
  va_end(arguments);
  /* A blank line or a comment would get no answer, and two lines two. */
  if (length >= COMMAND_BYTES || strchr("#", command[strspn(command, " \t\r")]) || strchr(command, '\n')) {
    twin_fail(twin, "this is not one console command: \"%.80s\"", command);
    return;
  }
  command[length] = '\n';
  twin->outgoing_bytes += (size_t)length + 1;
  twin->owed++;
}

void twin_send_file(twin *twin, const char *command, const char *path) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  FILE *file = fopen(path, "rb");
  if (!file) {
    twin_fail(twin, "cannot read %s: %s", path, strerror(errno));
    return;
  }
  twin_flush(twin);
  twin->outgoing_bytes = (size_t)snprintf(twin->outgoing, COMMAND_BYTES, "%s \"", command);
  for (size_t count = 3; count == 3;) {
    unsigned char bytes[3] = {0};
    count = fread(bytes, 1, 3, file);
    uint32_t bits = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
    for (size_t n = 0; count > 0 && n <= count; n++) twin->outgoing[twin->outgoing_bytes++] = DIGITS[bits >> (18 - 6 * n) & 63];
    if (twin->outgoing_bytes + COMMAND_BYTES > OUTGOING_BYTES) twin_flush(twin);
  }
  fclose(file);
  twin->outgoing_bytes += (size_t)sprintf(twin->outgoing + twin->outgoing_bytes, "\"\n");
  twin->owed++;
}

const char *json_value(const char *json, const char *key) {
  char quoted[64];
  int length = snprintf(quoted, sizeof quoted, "\"%s\":", key);
  const char *found = json ? strstr(json, quoted) : NULL;
  return found ? found + length : NULL;
}

double json_number(const char *json, const char *key, double otherwise) {
  const char *value = json_value(json, key);
  return value ? strtod(value, NULL) : otherwise;
}

bool json_is_true(const char *json, const char *key) {
  const char *value = json_value(json, key);
  return value && *value == 't';
}

const char *json_string(const char *value, char *out, size_t capacity) {
  size_t length = 0;
  for (value = value ? value + 1 : "\""; *value && *value != '"'; value++) {
    bool is_escaped = *value == '\\';
    value += is_escaped;
    if (length + 1 < capacity) out[length++] = is_escaped && *value == 'n' ? ' ' : *value;
  }
  out[length] = '\0';
  return value + (*value == '"');
}

static bool is_new(twin *twin, const char *text) {
  for (int n = 0; n < twin->seen_count; n++)
    if (strcmp(twin->seen[n], text) == 0) return false;
  char **longer = realloc(twin->seen, (size_t)(twin->seen_count + 1) * sizeof *longer);
  if (!longer) return true;
  twin->seen = longer;
  longer[twin->seen_count++] = strcpy(scantwin_allocate(strlen(text)), text);
  return true;
}

/* The checks on the signal give a measured share, which differs from line to line. */
static void drop_shares(char *text) {
  for (char *percent; (percent = strstr(text, " %"));) {
    char *start = percent;
    while (start > text && strchr("0123456789.-", start[-1])) start--;
    memmove(start, percent + 2, strlen(percent + 2) + 1);
  }
}

static void log_diagnostics(twin *twin) {
  char code[64], severity[16], message[TEXT_BYTES], advice[TEXT_BYTES], text[3 * TEXT_BYTES], cause[TEXT_BYTES];
  for (const char *at = json_value(twin->answer, "diagnostics"); (at = json_value(at, "code"));) {
    const char *next = json_value(at, "code"), *own_advice = json_value(at, "advice");
    json_string(at, code, sizeof code);
    json_string(json_value(at, "severity"), severity, sizeof severity);
    json_string(json_value(at, "message"), message, sizeof message);
    json_string(next && own_advice > next ? NULL : own_advice, advice, sizeof advice);
    snprintf(text, sizeof text, "%s %s: %s.%s%s%s", severity, code, message, *advice ? " " : "", advice,
             *advice ? "." : "");
    drop_shares(message);
    snprintf(cause, sizeof cause, "%s %s %.900s", severity, code, message);
    if (!is_new(twin, cause)) continue;
    twin->mistakes += strcmp(severity, "error") == 0;
    log_line(twin, text);
  }
}

void twin_flush(twin *twin) {
  for (size_t sent = 0; sent < twin->outgoing_bytes && !twin->has_failed;) {
    ssize_t count = send(fileno(twin->stream), twin->outgoing + sent, twin->outgoing_bytes - sent, MSG_NOSIGNAL);
    if (count >= 0) sent += (size_t)count;
    else if (errno != EINTR) lose(twin);
  }
  twin->outgoing_bytes = 0;
}

const char *twin_answer(twin *twin) {
  twin_flush(twin);
  for (; twin->owed > 0 && !twin->has_failed; twin->owed--) {
    char error[TEXT_BYTES];
    errno = 0;
    ssize_t length = getline(&twin->answer, &twin->answer_capacity, twin->stream);
    if (length <= 0 || twin->answer[length - 1] != '\n') {
      lose(twin);
      break;
    }
    log_diagnostics(twin);
    if (json_is_true(twin->answer, "ok")) continue;
    /* The console counts its lines, which mean nothing to a bench. */
    json_string(json_value(twin->answer, "error"), error, sizeof error);
    twin_fail(twin, "the twin refused a command: %s", strstr(error, ": ") ? strstr(error, ": ") + 2 : error);
  }
  return twin->has_failed || !twin->answer ? "" : twin->answer;
}

void *twin_bytes(twin *twin, size_t count) {
  void *bytes = scantwin_allocate(count);
  errno = 0;
  if (!twin->has_failed && fread(bytes, 1, count, twin->stream) < count) lose(twin);
  return bytes;
}

void twin_check(twin *twin) {
  if (twin->has_failed || twin->owed > 0) return;
  /* No answer is owed, so anything to read is the end. */
  struct pollfd watched = {fileno(twin->stream), POLLIN, 0};
  if (poll(&watched, 1, 0) <= 0) return;
  errno = 0;
  lose(twin);
}
