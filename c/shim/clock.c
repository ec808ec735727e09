/*
 * The board's time, which all processes share in a mapped file. It moves by what a program asks for, and by what it
 * measures between two readings of a clock. Time that a program merely spends, or is kept waiting, does not move it.
 */
#include "shim.h"
#include <pthread.h>
#include <sys/mman.h>

/* While lines are being scanned, so many readings with no device call between them are a busy-wait. Fewer are time stamps. */
#define BUSY_WAIT_READINGS 64

/* program-time.ts reads the first field, and writes the second. */
static struct shared {
  int64_t board_ns, is_scanning;
  struct moment last_request, last_date;
} unshared, *shared = &unshared;

/* This thread's latest reading of a clock. */
static __thread struct {
  struct moment at;
  clockid_t clock;
  int64_t value_ns, counted_ns;
} last;
static __thread int readings_since_request;

static void forget_reading(void) { last.at.real_ns = 0; }

__attribute__((constructor)) static void share_time(void) {
  char path[PATH_MAX];
  int fd = folder_path(path, sizeof path, "time") ? NEXT(open)(path, O_RDWR | O_CLOEXEC) : -1;
  if (fd < 0) return;
  void *mapped = NEXT(mmap)(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (mapped != MAP_FAILED) shared = mapped;
  close(fd);
  pthread_atfork(NULL, NULL, forget_reading);
}

int64_t real_ns(clockid_t clock) {
  struct timespec now = {0};
  NEXT(clock_gettime)(clock, &now);
  return ns_of(&now);
}

static int64_t board_now(void) { return __atomic_load_n(&shared->board_ns, __ATOMIC_SEQ_CST); }

static int change_board(int64_t *from_ns, int64_t to_ns) {
  return __atomic_compare_exchange_n(&shared->board_ns, from_ns, to_ns, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

struct moment moment_now(void) { return (struct moment){board_now(), real_ns(CLOCK_MONOTONIC)}; }

void reach(int64_t board_ns) {
  for (int64_t now_ns = board_now(); now_ns < board_ns && !change_board(&now_ns, board_ns);) continue;
}

void note_request(void) {
  count_expired_timers();
  shared->last_request = moment_now();
  readings_since_request = 0;
  last.counted_ns = 0;
}

static int64_t carried(struct moment from, int64_t to_real_ns) { return from.board_ns + to_real_ns - from.real_ns; }

static void note_reading(clockid_t clock, int64_t value_ns) {
  struct moment now = moment_now();
  /* A script reads the clock by running date, which is a new process each time. */
  int is_date = strcmp(program_invocation_short_name, "date") == 0;
  struct moment before = is_date ? shared->last_date : last.at;
  if (readings_since_request < BUSY_WAIT_READINGS) readings_since_request++;
  int counts = before.real_ns != 0 && (!shared->is_scanning || is_date || readings_since_request == BUSY_WAIT_READINGS);

  /* What was measured before the latest device call is no wait after it. */
  int64_t measured_ns = carried(before, now.real_ns), limit_ns = carried(shared->last_request, now.real_ns);
  if (shared->is_scanning || measured_ns > limit_ns) measured_ns = limit_ns;
  last.counted_ns = counts && measured_ns > now.board_ns ? measured_ns - now.board_ns : 0;
  now.board_ns += last.counted_ns;
  reach(now.board_ns);
  if (is_date) shared->last_date = now;
  last.at = now;
  last.clock = clock;
  last.value_ns = value_ns;
}

int64_t board_ns_at(clockid_t clock, int64_t deadline_ns) {
  if (last.at.real_ns == 0 || last.clock != clock) return board_now() + deadline_ns - real_ns(clock);
  /* The reading served only to work out the deadline, as in Python's sleep, so it measured nothing. */
  int64_t counted_to_ns = last.at.board_ns;
  if (change_board(&counted_to_ns, last.at.board_ns - last.counted_ns)) last.at.board_ns -= last.counted_ns;
  last.counted_ns = 0;
  return last.at.board_ns + deadline_ns - last.value_ns;
}

/* The next deadline of a periodic loop counts from this one, however late the thread woke. */
void deadline_reached(clockid_t clock, int64_t deadline_ns, int64_t board_ns) {
  reach(board_ns);
  last.at = (struct moment){board_ns, real_ns(CLOCK_MONOTONIC) - (real_ns(clock) - deadline_ns)};
  last.clock = clock;
  last.value_ns = deadline_ns;
}

int clock_gettime(clockid_t clock, struct timespec *now) {
  int result = NEXT(clock_gettime)(clock, now);
  if (result == 0) note_reading(clock, ns_of(now));
  return result;
}

int gettimeofday(struct timeval *now, void *zone) {
  int result = NEXT(gettimeofday)(now, zone);
  if (result == 0 && now) note_reading(CLOCK_REALTIME, ns_of_timeval(now));
  return result;
}

int timespec_get(struct timespec *now, int base) {
  int result = NEXT(timespec_get)(now, base);
  if (result == TIME_UTC) note_reading(CLOCK_REALTIME, ns_of(now));
  return result;
}

/* Whole seconds measure nothing until they change. */
time_t time(time_t *copy) {
  static __thread time_t before;
  time_t now = NEXT(time)(copy);
  if (now != before) note_reading(CLOCK_REALTIME_COARSE, now * NS_PER_SECOND);
  return before = now;
}

clock_t clock(void) {
  note_reading(CLOCK_PROCESS_CPUTIME_ID, real_ns(CLOCK_PROCESS_CPUTIME_ID));
  return NEXT(clock)();
}
