#define _POSIX_C_SOURCE 200809L
#include "scantwin.h"

#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

#define MAX_LINE_BYTES (16 << 20)

struct scantwin {
  FILE *stream; /* NULL once the connection has failed */
  char *answer;
  size_t answer_room;
  size_t unread_bytes; /* of those that follow the last answer */
  char error[1024];
  scantwin_diagnostic *diagnostics;
  size_t diagnostic_count;
};

static int fail(scantwin *twin, const char *message, const char *detail) {
  snprintf(twin->error, sizeof twin->error, "%s%.800s", message, detail);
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
  const char *own = twin->answer;
  /* A scan's report has a list too, and the answer's own comes last. */
  for (const char *list = own; (list = after(list, NULL, "\"diagnostics\":"));) own = list;
  for (const char *at = after(own, NULL, start); at; at = after(at, NULL, start)) {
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

static int lost(scantwin *twin) {
  fail(twin, "the connection to scantwin was lost", "");
  return hang_up(twin);
}

/* Takes `size` of the bytes that follow an answer. With no `out`, they are dropped. */
static int take_bytes(scantwin *twin, void *out, size_t size) {
  char dropped[4096];
  while (size > 0) {
    size_t part = out || size < sizeof dropped ? size : sizeof dropped;
    if (fread(out ? out : dropped, 1, part, twin->stream) != part) return lost(twin);
    twin->unread_bytes -= part;
    size -= part;
  }
  return 0;
}

/* Sends a line, which has one byte to spare after it, and reads the answer. */
static int exchange(scantwin *twin, char *line, size_t length) {
  const char *const sized = "{\"ok\":true,\"bytes\":";
  /* These would get no answer, or two. */
  if (strchr("#", line[strspn(line, " \t\r")]) || strchr(line, '\n')) return fail(twin, "not one command: ", line);
  if (take_bytes(twin, NULL, twin->unread_bytes) < 0) return -1;
  line[length++] = '\n';
  for (size_t sent = 0; sent < length;) {
    ssize_t part = send(fileno(twin->stream), line + sent, length - sent, MSG_NOSIGNAL);
    if (part < 0 && errno != EINTR) return lost(twin);
    if (part > 0) sent += (size_t)part;
  }
  if (getline(&twin->answer, &twin->answer_room, twin->stream) < 0) return lost(twin);
  keep_diagnostics(twin);
  if (strncmp(twin->answer, sized, strlen(sized)) == 0) twin->unread_bytes = number(twin->answer + strlen(sized));
  int is_ok = strncmp(twin->answer, "{\"ok\":true", 10) == 0;
  copy_string(twin->error, sizeof twin->error, is_ok ? NULL : after(twin->answer, NULL, "\"error\":"));
  return is_ok ? 0 : -1;
}

static int run_command(scantwin *twin, const char *format, va_list arguments) {
  va_list again;
  if (!twin->stream) return -1;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length < 0 || length > MAX_LINE_BYTES) return fail(twin, "the command is longer than the limit of 16 MiB", "");
  char *line = malloc((size_t)length + 1);
  if (!line) return fail(twin, "out of memory", "");
  vsnprintf(line, (size_t)length + 1, format, arguments);
  int result = exchange(twin, line, (size_t)length);
  free(line);
  return result;
}

int scantwin_command(scantwin *twin, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int result = run_command(twin, format, arguments);
  va_end(arguments);
  return result;
}

int scantwin_query(scantwin *twin, uint64_t *value, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int result = run_command(twin, format, arguments);
  va_end(arguments);
  if (result < 0) return -1;
  const char *found = after(twin->answer, NULL, "{\"ok\":true,\"value\":");
  if (!found) found = after(twin->answer, NULL, "\"miso\":");
  if (!found) return fail(twin, "this command answers no number: ", format);
  *value = strtoull(found, NULL, 10);
  return 0;
}

const char *scantwin_answer(const scantwin *twin) { return twin->answer ? twin->answer : ""; }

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

int scantwin_socket(const scantwin *twin) { return twin->stream ? fileno(twin->stream) : -1; }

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

/* Takes the rows that follow a capture's answer, in which `key` gives each line's length. */
static int take_rows(scantwin *twin, const char *key, size_t item_bytes, void *out, size_t capacity, scantwin_lines *shape) {
  size_t total = twin->unread_bytes / item_bytes, kept = total < capacity ? total : capacity;
  int is_ragged = 0;
  for (const char *at = after(twin->answer, NULL, key); at; at = after(at, NULL, key), shape->lines++) {
    is_ragged |= shape->lines > 0 && number(at) != shape->pixels;
    shape->pixels = number(at);
  }
  if (total > 0 && !is_ragged) shape->inputs = total / shape->lines / shape->pixels;
  if (take_bytes(twin, out, kept * item_bytes) < 0) return -1;
  /* They come lowest byte first, whatever this machine's order is. */
  for (size_t n = 0; n < kept; n++) {
    const unsigned char *at = (unsigned char *)out + n * item_bytes;
    if (item_bytes == 2) ((uint16_t *)out)[n] = (uint16_t)(at[0] | at[1] << 8);
    else ((uint32_t *)out)[n] = at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
  }
  if (is_ragged) return fail(twin, "the lines differ in length: read them one at a time", "");
  return total > capacity ? fail(twin, "the lines do not fit in the buffer", "") : 0;
}

int scantwin_read_lines(scantwin *twin, size_t count, uint16_t *codes, size_t capacity, scantwin_lines *shape) {
  scantwin_lines found = {0, 0, 0};
  if (scantwin_command(twin, "capture %zu binary", count) < 0) return -1;
  int result = take_rows(twin, "\"pixels\":", sizeof *codes, codes, capacity, &found);
  if (shape) *shape = found;
  return result;
}

int scantwin_read_words(scantwin *twin, size_t count, uint32_t *words, size_t capacity, scantwin_words *shape) {
  scantwin_lines found = {0, 0, 0};
  if (scantwin_command(twin, "capture %zu lanes", count) < 0) return -1;
  int result = take_rows(twin, "\"words\":", sizeof *words, words, capacity, &found);
  if (!shape) return result;
  *shape = (scantwin_words){found.lines, found.inputs, found.pixels, {""}};
  const char *name = after(twin->answer, NULL, "\"lanes\":[");
  for (size_t lane = 0; lane < found.inputs && lane < sizeof shape->names / sizeof *shape->names; lane++) {
    copy_string(shape->names[lane], sizeof shape->names[lane], name);
    name = after(name, NULL, ",");
  }
  return result;
}

int scantwin_bring_up(scantwin *twin) { return scantwin_command(twin, "bring-up"); }

static int fail_on_file(scantwin *twin, const char *verb, const char *path) {
  snprintf(twin->error, sizeof twin->error, "cannot %s %.800s: %s", verb, path, strerror(errno));
  return -1;
}

/* Runs a command in whose `format` a %s stands for a file's bytes, in Base64. */
static int send_file(scantwin *twin, const char *format, const char *path) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t most = SCANTWIN_MAX_IMAGE_BYTES / 3 * 4;
  unsigned char group[3];
  size_t length = 0, got;
  int result;
  if (!twin->stream) return -1;
  FILE *file = fopen(path, "rb");
  if (!file) return fail_on_file(twin, "read", path);
  char *text = malloc(most + 16);
  while (text && length <= most + 4 && (got = fread(group, 1, 3, file)) > 0) {
    memset(group + got, 0, 3 - got);
    uint32_t bits = (uint32_t)group[0] << 16 | (uint32_t)group[1] << 8 | group[2];
    for (size_t n = 0; n < 4; n++) text[length++] = n <= got ? digits[bits >> (18 - 6 * n) & 63] : '=';
  }
  if (!text) result = fail(twin, "out of memory", "");
  else if (ferror(file)) result = fail_on_file(twin, "read", path);
  else if (length == 0) result = fail(twin, "the image file is empty: ", path);
  else if (length > most + 4) result = fail(twin, "the image file is larger than the limit of 12 MiB: ", path);
  else {
    text[length] = '\0';
    result = scantwin_command(twin, format, text);
  }
  free(text);
  fclose(file);
  return result;
}

int scantwin_load_image(scantwin *twin, const char *path) { return send_file(twin, "input data %s", path); }

/* Writes the next `size` bytes to a file, which is removed again if that fails. */
static int save_bytes(scantwin *twin, const char *path, size_t size) {
  char bytes[16384];
  int result = 0;
  FILE *file = fopen(path, "wb");
  if (!file) return fail_on_file(twin, "write", path);
  for (size_t part; size > 0 && result == 0; size -= part) {
    part = size < sizeof bytes ? size : sizeof bytes;
    result = take_bytes(twin, bytes, part);
    if (result == 0 && fwrite(bytes, 1, part, file) != part) result = fail_on_file(twin, "write", path);
  }
  if (fclose(file) != 0 && result == 0) result = fail_on_file(twin, "write", path);
  if (result < 0) remove(path);
  return result;
}

int scantwin_scan(scantwin *twin, const char *path, const char *folder) {
  const char *const key = "{\"name\":";
  if ((path ? send_file(twin, "scan data %s binary", path) : scantwin_command(twin, "scan chart binary")) < 0) return -1;
  if (mkdir(folder, 0777) != 0 && errno != EEXIST) return fail_on_file(twin, "make", folder);
  for (const char *at = after(twin->answer, NULL, key); at; at = after(at, NULL, key)) {
    char name[32], file[4096];
    copy_string(name, sizeof name, at);
    if (strchr(name, '/') || snprintf(file, sizeof file, "%s/%s", folder, name) >= (int)sizeof file)
      return fail(twin, "not a usable name for a scan's file: ", name);
    if (save_bytes(twin, file, number(after(at, NULL, "\"size\":"))) < 0) return -1;
  }
  return 0;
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
