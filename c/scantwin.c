#define _POSIX_C_SOURCE 200809L
#include "scantwin.h"

#include <inttypes.h>
#include <netdb.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

struct scantwin {
  FILE *stream; /* NULL once the connection has failed */
  char *answer;
  size_t answer_room;
  char error[512];
  scantwin_diagnostic *diagnostics;
  size_t diagnostic_count;
};

static int fail(scantwin *twin, const char *message, const char *detail) {
  snprintf(twin->error, sizeof twin->error, "%s%s", message, detail);
  return -1;
}

static int hang_up(scantwin *twin) {
  if (twin->stream) fclose(twin->stream);
  twin->stream = NULL;
  return -1;
}

/*
 * What follows a key, such as "\"miso\":", between `from` and `to`. The server's JSON has no spaces, and quotes inside
 * its strings are escaped, so a key cannot be mistaken.
 */
static const char *after(const char *from, const char *to, const char *key) {
  const char *found = strstr(from, key);
  return found && (!to || found < to) ? found + strlen(key) : NULL;
}

static void copy_string(char *out, size_t room, const char *json) {
  size_t length = 0;
  for (; json && json[1] && json[1] != '"' && length + 1 < room; json++) {
    if (json[1] == '\\') json++;
    out[length++] = json[0] == '\\' && json[1] == 'n' ? ' ' : json[1];
  }
  out[length] = '\0';
}

static size_t number(const char *json) { return json ? (size_t)strtoull(json, NULL, 10) : 0; }

static void keep_diagnostics(scantwin *twin) {
  const char *const start = "{\"code\":";
  for (const char *at = after(twin->answer, NULL, start); at; at = after(at, NULL, start)) {
    const char *end = strstr(at, start);
    scantwin_diagnostic entry;
    size_t n = 0;
    copy_string(entry.code, sizeof entry.code, at);
    copy_string(entry.severity, sizeof entry.severity, after(at, end, "\"severity\":"));
    copy_string(entry.message, sizeof entry.message, after(at, end, "\"message\":"));
    copy_string(entry.advice, sizeof entry.advice, after(at, end, "\"advice\":"));
    entry.count = number(after(at, end, "\"count\":"));
    while (n < twin->diagnostic_count && strcmp(twin->diagnostics[n].message, entry.message) != 0) n++;
    if (n < twin->diagnostic_count) {
      twin->diagnostics[n].count += entry.count;
      continue;
    }
    scantwin_diagnostic *longer = realloc(twin->diagnostics, (n + 1) * sizeof entry);
    if (!longer) return;
    twin->diagnostics = longer;
    longer[twin->diagnostic_count++] = entry;
  }
}

int scantwin_command(scantwin *twin, const char *format, ...) {
  char line[8192];
  va_list arguments;
  if (!twin->stream) return -1;
  va_start(arguments, format);
  int length = vsnprintf(line, sizeof line - 1, format, arguments);
  va_end(arguments);
  if (length < 0 || (size_t)length >= sizeof line - 1) return fail(twin, "the command is too long", "");
  /* These would get no answer, or two. */
  if (strchr("#", line[strspn(line, " \t")]) || strchr(line, '\n')) return fail(twin, "not one command: ", format);
  line[length++] = '\n';

  ssize_t sent = send(fileno(twin->stream), line, (size_t)length, MSG_NOSIGNAL);
  if (sent != length || getline(&twin->answer, &twin->answer_room, twin->stream) < 0) {
    fail(twin, "the connection to scantwin was lost", "");
    return hang_up(twin);
  }
  keep_diagnostics(twin);
  copy_string(twin->error, sizeof twin->error, after(twin->answer, NULL, "\"error\":"));
  return strncmp(twin->answer, "{\"ok\":true", 10) == 0 ? 0 : -1;
}

static int connected(int family, const struct sockaddr *address, socklen_t size) {
  int fd = socket(family, SOCK_STREAM, 0);
  if (fd < 0 || connect(fd, address, size) == 0) return fd;
  close(fd);
  return -1;
}

static int connect_to(const char *address) {
  char host[256];
  struct addrinfo hints = {0}, *found;
  const char *colon = strrchr(address, ':');
  int fd = -1;
  if (address[0] == '/') {
    struct sockaddr_un local = {0};
    local.sun_family = AF_UNIX;
    snprintf(local.sun_path, sizeof local.sun_path, "%s", address);
    return connected(AF_UNIX, (struct sockaddr *)&local, sizeof local);
  }
  if (!colon) return -1;
  snprintf(host, sizeof host, "%.*s", (int)(colon - address), address);
  hints.ai_socktype = SOCK_STREAM;
  if (getaddrinfo(host, colon + 1, &hints, &found) != 0) return -1;
  for (struct addrinfo *at = found; at && fd < 0; at = at->ai_next) fd = connected(at->ai_family, at->ai_addr, at->ai_addrlen);
  freeaddrinfo(found);
  return fd;
}

static int send_token(scantwin *twin) {
  const char *token = getenv("SCANTWIN_TOKEN"), *path = getenv("SCANTWIN_TOKEN_FILE");
  char stored[1024];
  if (token && *token) return scantwin_command(twin, "token %s", token);
  if (!path || !*path) return 0;
  FILE *file = fopen(path, "r");
  int found = file ? fscanf(file, "%1023s", stored) : 0;
  if (file) fclose(file);
  return found == 1 ? scantwin_command(twin, "token %s", stored) : fail(twin, "cannot read the token in ", path);
}

scantwin *scantwin_open(const char *address, const char *board) {
  scantwin *twin = calloc(1, sizeof *twin);
  if (!twin) return NULL;
  if (!address) address = getenv("SCANTWIN_CONSOLE_ADDRESS");
  if (!address || !*address) address = "127.0.0.1:5025";
  int fd = connect_to(address);
  twin->stream = fd < 0 ? NULL : fdopen(fd, "r");
  if (!twin->stream) fail(twin, "run this under \"scantwin exec\", or start \"scantwin serve\": nothing answers at ", address);
  else if (send_token(twin) < 0 || scantwin_command(twin, "open %s", board ? board : "") < 0) hang_up(twin);
  return twin;
}

void scantwin_close(scantwin *twin) {
  if (!twin) return;
  hang_up(twin);
  free(twin->answer);
  free(twin->diagnostics);
  free(twin);
}

const char *scantwin_error(const scantwin *twin) { return twin->error; }

int scantwin_transfer(scantwin *twin, unsigned bits, uint64_t mosi, uint64_t *miso) {
  if (bits > 64) return fail(twin, "a transfer has at most 64 bits", "");
  if (scantwin_command(twin, "spi %u %" PRIu64, bits, mosi) < 0) return -1;
  if (miso) *miso = strtoull(after(twin->answer, NULL, "\"miso\":"), NULL, 10);
  return 0;
}

int scantwin_pin(scantwin *twin, const char *name, int level) {
  return scantwin_command(twin, "pin %s %s", name, level < 0 ? "z" : level ? "1" : "0");
}

/* Whole nanoseconds, because a locale may print a decimal comma. */
int scantwin_wait(scantwin *twin, double seconds) { return scantwin_command(twin, "wait %.0fns", seconds * 1e9); }

/* In millionths, for the same reason. */
int scantwin_move(scantwin *twin, long steps, double steps_per_second, double steps_per_second2) {
  return scantwin_command(twin, "move %ld %.0fe-6 %.0fe-6", steps, steps_per_second * 1e6, steps_per_second2 * 1e6);
}

int scantwin_stop(scantwin *twin) { return scantwin_command(twin, "stop"); }

static int carriage_says(scantwin *twin, const char *fact) {
  return scantwin_command(twin, "carriage") < 0 ? -1 : strstr(twin->answer, fact) != NULL;
}

int scantwin_home(scantwin *twin) { return carriage_says(twin, "\"isHome\":true"); }
int scantwin_moving(scantwin *twin) { return carriage_says(twin, "\"isMoving\":true"); }

int scantwin_read_lines(scantwin *twin, size_t count, uint16_t *codes, size_t capacity, scantwin_lines *shape) {
  const char *const key = "\"pixels\":";
  scantwin_lines found = {0, 0, 0};
  int is_ragged = 0;
  if (scantwin_command(twin, "capture %zu binary", count) < 0) return -1;
  for (const char *at = after(twin->answer, NULL, key); at; at = after(at, NULL, key), found.lines++) {
    is_ragged |= found.lines > 0 && number(at) != found.pixels;
    found.pixels = number(at);
  }
  size_t total = number(after(twin->answer, NULL, "\"bytes\":")) / 2;
  if (total > 0 && !is_ragged) found.inputs = total / found.lines / found.pixels;
  if (shape) *shape = found;
  for (size_t n = 0; n < total; n++) {
    int low = getc_unlocked(twin->stream), high = getc_unlocked(twin->stream);
    if (high == EOF) return fail(twin, "the connection to scantwin was lost", ""), hang_up(twin);
    if (n < capacity) codes[n] = (uint16_t)(low | high << 8);
  }
  if (is_ragged) return fail(twin, "the lines differ in length: read them one at a time", "");
  return total > capacity ? fail(twin, "the lines do not fit in the buffer", "") : 0;
}

size_t scantwin_diagnostics(const scantwin *twin, const scantwin_diagnostic **list) {
  *list = twin->diagnostics;
  return twin->diagnostic_count;
}

size_t scantwin_mistakes(const scantwin *twin) {
  size_t mistakes = 0;
  for (size_t n = 0; n < twin->diagnostic_count; n++) mistakes += strcmp(twin->diagnostics[n].severity, "error") == 0;
  return mistakes;
}
