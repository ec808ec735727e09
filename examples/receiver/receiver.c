/*
 * A receiver for `scantwin stream`. It checks every record, and is a place to put your own line handling.
 *
 *   cc -O2 -o receiver receiver.c
 *   scantwin stream --rate 45e6 | ./receiver
 *
 * It exits with 1 if a line is missing or damaged, or if the stream has no end record.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 32, MAX_PAYLOAD_BYTES = 32 << 20, VERSION = 1 };
enum kind { FORMAT = 1, CODES, WORDS, END };

struct header {
  unsigned kind, rows;
  uint64_t line;
  uint32_t payload_bytes, crc;
};

static uint64_t little_endian(const uint8_t *bytes, int count) {
  uint64_t value = 0;
  while (count-- > 0) value = value << 8 | bytes[count];
  return value;
}

/* Table n holds the effect of a byte that has n more bytes after it, so that eight bytes take one step. */
static uint32_t crc_tables[8][256];

static void make_crc_tables(void) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte;
    for (int table = 0; table < 8; table++) {
      for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320u : 0);
      crc_tables[table][byte] = crc;
    }
  }
}

static uint32_t crc32_of(const uint8_t *b, size_t count) {
  uint32_t(*t)[256] = crc_tables, crc = 0xFFFFFFFFu;
  for (; count >= 8; count -= 8, b += 8)
    crc = t[7][(crc ^ b[0]) & 255] ^ t[6][(crc >> 8 ^ b[1]) & 255] ^ t[5][(crc >> 16 ^ b[2]) & 255] ^
          t[4][crc >> 24 ^ b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]];
  for (; count > 0; count--, b++) crc = t[0][(crc ^ *b) & 255] ^ crc >> 8;
  return ~crc;
}

static void fail(const char *reason) {
  fprintf(stderr, "receiver: %s\n", reason);
  exit(1);
}

static struct header read_record(uint8_t *payload) {
  uint8_t bytes[HEADER_BYTES];
  if (fread(bytes, 1, HEADER_BYTES, stdin) != HEADER_BYTES) fail("the stream stopped before its end record");
  if (memcmp(bytes, "STWN", 4) != 0) fail("this is not the start of a record");
  if (bytes[4] != VERSION) fail("the stream is of another version");
  struct header header = {
      .kind = bytes[5],
      .rows = (unsigned)little_endian(bytes + 6, 2),
      .line = little_endian(bytes + 8, 8),
      .payload_bytes = (uint32_t)little_endian(bytes + 24, 4),
      .crc = (uint32_t)little_endian(bytes + 28, 4),
  };
  if (header.payload_bytes > MAX_PAYLOAD_BYTES) fail("a record is too long");
  if (fread(payload, 1, header.payload_bytes, stdin) != header.payload_bytes) fail("the stream stopped inside a record");
  return header;
}

int main(void) {
  static uint8_t payload[MAX_PAYLOAD_BYTES];
  uint64_t next_line = 0, lines = 0, values = 0, missing = 0, damaged = 0;
  make_crc_tables();

  for (;;) {
    struct header header = read_record(payload);
    damaged += crc32_of(payload, header.payload_bytes) != header.crc;
    if (header.kind != CODES && header.kind != WORDS && header.kind != END) continue;
    if (header.line < next_line) fail("a line came twice, or out of order");
    missing += header.line - next_line;
    if (header.kind == END) break;
    next_line = header.line + 1;

    /* Your own work goes here. The payload is `header.rows` rows of one length: 16-bit codes, or 32-bit words. */
    lines++;
    values += header.payload_bytes / (header.kind == CODES ? 2 : 4);
  }

  printf("receiver: %" PRIu64 " lines, %" PRIu64 " values, %" PRIu64 " missing, %" PRIu64 " damaged\n", lines, values,
         missing, damaged);
  return missing + damaged > 0;
}
