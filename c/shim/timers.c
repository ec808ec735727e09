/* Alarms and timers. One counts once it has expired, so a watchdog that never fires counts for nothing. */
#include "shim.h"
#include <pthread.h>
#include <signal.h>
#include <sys/timerfd.h>

#define MAX_TIMERS 32

enum kind { UNUSED, ALARM, POSIX_TIMER, TIMER_FILE };

static struct timer {
  enum kind kind;
  intptr_t id;
  struct moment due;
  int64_t period_ns;
} timers[MAX_TIMERS];

/* It also runs as a process ends, because its parent may be waiting for that. */
__attribute__((destructor)) void count_expired_timers(void) {
  int64_t now_ns = real_ns(CLOCK_MONOTONIC);
  for (struct timer *timer = timers; timer < timers + MAX_TIMERS; timer++) {
    struct timer seen = *timer;
    int64_t late_ns = now_ns - seen.due.real_ns;
    if (seen.kind == UNUSED || late_ns < 0) continue;
    reach(seen.due.board_ns + (seen.period_ns > 0 ? late_ns - late_ns % seen.period_ns : 0));
    if (seen.period_ns == 0) timer->kind = UNUSED;
  }
}

static void forget_timers(void) { memset(timers, 0, sizeof timers); }

__attribute__((constructor)) static void forget_timers_on_fork(void) { pthread_atfork(NULL, NULL, forget_timers); }

/* A time of 0 stops the timer. This comes before the real call, so that it is never due later than the real timer. */
static void set_timer(enum kind kind, intptr_t id, int64_t time_ns, int64_t period_ns, int is_deadline) {
  count_expired_timers();
  struct timer *slot = NULL;
  for (struct timer *timer = timers; timer < timers + MAX_TIMERS; timer++) {
    if (timer->kind == kind && timer->id == id) timer->kind = UNUSED;
    if (timer->kind == UNUSED) slot = timer;
  }
  if (time_ns <= 0 || !slot) return;
  clockid_t clock = clock_of_deadline(time_ns);
  struct moment due = moment_now();
  due.board_ns = is_deadline ? board_ns_at(clock, time_ns) : due.board_ns + time_ns;
  due.real_ns += is_deadline ? time_ns - real_ns(clock) : time_ns;
  *slot = (struct timer){kind, id, due, period_ns};
}

unsigned alarm(unsigned seconds) {
  set_timer(ALARM, 0, seconds * NS_PER_SECOND, 0, 0);
  return NEXT(alarm)(seconds);
}

useconds_t ualarm(useconds_t us, useconds_t period_us) {
  set_timer(ALARM, 0, us * INT64_C(1000), period_us * INT64_C(1000), 0);
  return NEXT(ualarm)(us, period_us);
}

int setitimer(__itimer_which_t which, const struct itimerval *time, struct itimerval *old) {
  if (which == ITIMER_REAL && time)
    set_timer(ALARM, 0, ns_of_timeval(&time->it_value), ns_of_timeval(&time->it_interval), 0);
  return NEXT(setitimer)(which, time, old);
}

int timer_settime(timer_t id, int flags, const struct itimerspec *time, struct itimerspec *old) {
  if (time) set_timer(POSIX_TIMER, (intptr_t)id, ns_of(&time->it_value), ns_of(&time->it_interval), flags & TIMER_ABSTIME);
  return NEXT(timer_settime)(id, flags, time, old);
}

int timer_delete(timer_t id) {
  set_timer(POSIX_TIMER, (intptr_t)id, 0, 0, 0);
  return NEXT(timer_delete)(id);
}

int timerfd_settime(int fd, int flags, const struct itimerspec *time, struct itimerspec *old) {
  if (time) set_timer(TIMER_FILE, fd, ns_of(&time->it_value), ns_of(&time->it_interval), flags & TFD_TIMER_ABSTIME);
  return NEXT(timerfd_settime)(fd, flags, time, old);
}

int close(int fd) {
  for (struct timer *timer = timers; timer < timers + MAX_TIMERS; timer++)
    if (timer->kind == TIMER_FILE && timer->id == fd) set_timer(TIMER_FILE, fd, 0, 0, 0);
  return NEXT(close)(fd);
}
