/*
 * A client of scantwin's console, in C99 with POSIX sockets and nothing else. Compile scantwin.c with your tests.
 * Functions that return an int give -1 on failure, and scantwin_error() then says why.
 */
#ifndef SCANTWIN_H
#define SCANTWIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct scantwin scantwin;

typedef struct {
  char code[32];     /* stable, as in "locked-write" */
  char severity[8];  /* "error" is a mistake of the host's */
  char message[1024];
  char advice[512];
  unsigned long count;
} scantwin_diagnostic;

/* The shape of what scantwin_read_lines() gave: codes[(line * inputs + input) * pixels + pixel]. */
typedef struct {
  size_t lines, inputs, pixels;
} scantwin_lines;

/* The shape of what scantwin_read_words() gave: words[(line * lanes + lane) * words + word]. */
typedef struct {
  size_t lines, lanes, words;
  char names[32][16]; /* each lane's pin, as in "TXOUT0" */
} scantwin_words;

/* The console takes a line of up to 16 MiB, which holds an image file of this size. */
#define SCANTWIN_MAX_IMAGE_BYTES ((12L << 20) - 1024)

/*
 * Connects to "HOST:PORT". NULL means SCANTWIN_CONSOLE_ADDRESS, which "scantwin exec" sets to its own board, and
 * otherwise 127.0.0.1:5025. `board` is NULL, or words such as "chip=lm98722 seed=7 ideal"; under exec they must agree
 * with its flags. The token in SCANTWIN_TOKEN or SCANTWIN_TOKEN_FILE is sent, if there is one.
 * If that fails, every call on the result does. The result is NULL only when memory has run out.
 */
scantwin *scantwin_open(const char *address, const char *board);
void scantwin_close(scantwin *twin);

/* The connection, for a client that speaks the console's protocol itself. -1 if it has failed. */
int scantwin_socket(const scantwin *twin);

/* Why the last call failed, or "" if it did not. */
const char *scantwin_error(const scantwin *twin);

/* One frame of up to 64 clocks, highest bit first. `miso` may be NULL; it gets what an SPI mode 0 host samples. */
int scantwin_transfer(scantwin *twin, unsigned bits, uint64_t mosi, uint64_t *miso);
/* `level` is 0, 1, or -1 to let the pin float. */
int scantwin_pin(scantwin *twin, const char *name, int level);
int scantwin_wait(scantwin *twin, double seconds);

/*
 * For a board with a carriage. A move starts at once, or after those under way, and goes on as time passes. Negative
 * `steps` go towards home; a ramp of 0 is none. For single steps, use scantwin_pin() on "STEP" and "DIR".
 */
int scantwin_move(scantwin *twin, long steps, double steps_per_second, double steps_per_second2);
int scantwin_stop(scantwin *twin);
/* These give 1 or 0: the level of HOME, and whether a move is under way. */
int scantwin_home(scantwin *twin);
int scantwin_moving(scantwin *twin);

/* Takes lines from the link into `codes`, which holds `capacity` of them. If none come, the diagnostics say why. */
int scantwin_read_lines(scantwin *twin, size_t count, uint16_t *codes, size_t capacity, scantwin_lines *shape);

/* The same lines as they are on the wires: one number for each word of each lane, the first-sent bit highest. */
int scantwin_read_words(scantwin *twin, size_t count, uint32_t *words, size_t capacity, scantwin_words *shape);

/* Runs the preset's firmware, up to a calibrated chip that makes lines of the white lid. */
int scantwin_bring_up(scantwin *twin);
/* Puts a PNG, JPEG, TIFF or WebP file in front of the sensor. The file is read here, not by the server. */
int scantwin_load_image(scantwin *twin, const char *path);
/*
 * Scans that file, or the test chart if `path` is NULL, with the chip as it is. `folder`, which is made if its parent
 * exists, gets scan.png, raw.tiff, report.html and report.json. A wrong set-up is no failure: see the diagnostics.
 */
int scantwin_scan(scantwin *twin, const char *path, const char *folder);

/* Any console command, as in "input white" or "fault dust count=3". */
int scantwin_command(scantwin *twin, const char *format, ...);
/* A command that answers a number, as in "read 0:0x02" or "read redPga". */
int scantwin_query(scantwin *twin, uint64_t *value, const char *format, ...);
/* The last command's whole answer: one line of JSON, valid until the next call. */
const char *scantwin_answer(const scantwin *twin);

/* All that has been reported since the board was opened; repeats are counted. Returns how many there are. */
size_t scantwin_diagnostics(const scantwin *twin, const scantwin_diagnostic **list);
/* How many of those are mistakes of the host's. */
size_t scantwin_mistakes(const scantwin *twin);

#ifdef __cplusplus
}
#endif

#endif
