/* Sleeps and timed waits. One that runs out counts for the time that was asked. One that an event ends counts for nothing. */
#include "shim.h"
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <threads.h>

#define FOR_EVER -1

static int64_t of_ms(int ms) { return ms < 0 ? FOR_EVER : ms * INT64_C(1000000); }
static int64_t of_timespec(const struct timespec *time) { return time ? ns_of(time) : FOR_EVER; }
static int64_t of_timeval(const struct timeval *time) { return time ? ns_of_timeval(time) : FOR_EVER; }

/* A sleep that a signal cuts short counts for as long as it lasted. */
static void slept(struct moment start, int64_t asked_ns) {
  int64_t lasted_ns = real_ns(CLOCK_MONOTONIC) - start.real_ns;
  reach(start.board_ns + (lasted_ns < asked_ns ? lasted_ns : asked_ns));
}

#define SLEEP_AS(type, name, parameters, call, asked, has_slept)  \
  type name parameters {                                          \
    int64_t asked_ns = asked;                                     \
    struct moment start = moment_now();                           \
    type result = NEXT(name) call;                                \
    if ((has_slept) && asked_ns > 0) slept(start, asked_ns);      \
    return result;                                                \
  }
SLEEP_AS(unsigned, sleep, (unsigned seconds), (seconds), seconds * NS_PER_SECOND, 1)
SLEEP_AS(int, usleep, (useconds_t us), (us), us * INT64_C(1000), 1)
SLEEP_AS(int, nanosleep, (const struct timespec *time, struct timespec *left), (time, left), of_timespec(time), 1)
SLEEP_AS(int, thrd_sleep, (const struct timespec *time, struct timespec *left), (time, left), of_timespec(time), 1)
SLEEP_AS(int, sigtimedwait, (const sigset_t *set, siginfo_t *info, const struct timespec *time), (set, info, time),
         of_timespec(time), result < 0 && errno == EAGAIN)
SLEEP_AS(int, epoll_wait, (int fd, struct epoll_event *events, int count, int ms), (fd, events, count, ms), of_ms(ms),
         result == 0)
SLEEP_AS(int, epoll_pwait, (int fd, struct epoll_event *events, int count, int ms, const sigset_t *mask),
         (fd, events, count, ms, mask), of_ms(ms), result == 0)

/* A program that has waited in vain for a frame is told why, in the diagnostics. */
static void tell_video(int fd) {
  struct open_file file = file_of(fd);
  if (file.device == VIDEO) ask(fd, file, &(struct request){.operation = TIMED_OUT});
}

/* video/device.ts sends this byte where the kernel would report POLLERR. */
static int shows_error(int fd) {
  char shown;
  return file_of(fd).device == VIDEO && recv(fd, &shown, 1, MSG_PEEK | MSG_DONTWAIT) == 1 && shown == 'E';
}

/* Corrects what poll says of the video device, and gives whether the wait has run out. */
static int after_poll(int result, struct pollfd *files, nfds_t count, int64_t asked_ns) {
  for (nfds_t n = 0; result > 0 && n < count; n++)
    if ((files[n].revents & (POLLIN | POLLRDNORM)) && shows_error(files[n].fd)) files[n].revents = POLLERR;
  for (nfds_t n = 0; result == 0 && asked_ns > 0 && n < count; n++)
    if (files[n].events & POLLIN) tell_video(files[n].fd);
  return result == 0 || (result < 0 && errno == EINTR && count == 0);
}

SLEEP_AS(int, poll, (struct pollfd *files, nfds_t count, int ms), (files, count, ms), of_ms(ms),
         after_poll(result, files, count, asked_ns))
SLEEP_AS(int, ppoll, (struct pollfd *files, nfds_t count, const struct timespec *time, const sigset_t *mask),
         (files, count, time, mask), of_timespec(time), after_poll(result, files, count, asked_ns))

int __poll_chk(struct pollfd *files, nfds_t count, int ms, size_t capacity) {
  if (capacity / sizeof *files < count) abort();
  return poll(files, count, ms);
}

/* select clears its sets, so the video device is looked for first. */
static __thread int selected_video;

static int64_t before_select(int count, const fd_set *readable, int64_t asked_ns) {
  selected_video = -1;
  for (int fd = 0; asked_ns > 0 && readable && fd < count && fd < FD_SETSIZE; fd++)
    if (FD_ISSET(fd, readable) && file_of(fd).device == VIDEO) selected_video = fd;
  return asked_ns;
}

static int has_select_run_out(int result, int count) {
  if (result == 0 && selected_video >= 0) tell_video(selected_video);
  return result == 0 || (result < 0 && errno == EINTR && count == 0);
}

SLEEP_AS(int, select, (int count, fd_set *in, fd_set *out, fd_set *other, struct timeval *time),
         (count, in, out, other, time), before_select(count, in, of_timeval(time)), has_select_run_out(result, count))
SLEEP_AS(int, pselect, (int count, fd_set *in, fd_set *out, fd_set *other, const struct timespec *time, const sigset_t *mask),
         (count, in, out, other, time, mask), before_select(count, in, of_timespec(time)), has_select_run_out(result, count))

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
  int64_t asked_ns = of_timespec(time);
  int64_t board_ns = flags & TIMER_ABSTIME ? board_ns_at(clock, asked_ns) : 0;
  struct moment start = moment_now();
  int result = NEXT(clock_nanosleep)(clock, flags, time, left);
  if (result == 0 && (flags & TIMER_ABSTIME)) deadline_reached(clock, asked_ns, board_ns);
  else if (result == 0 || result == EINTR) slept(start, asked_ns);
  return result;
}

#define DEADLINE_AS(name, function, parameters, call, which_clock, has_run_out)  \
  int name parameters {                                                          \
    clockid_t its_clock = which_clock;                                           \
    int64_t deadline_ns = of_timespec(deadline);                                 \
    int64_t board_ns = board_ns_at(its_clock, deadline_ns);                      \
    int result = function call;                                                  \
    if (has_run_out) deadline_reached(its_clock, deadline_ns, board_ns);         \
    return result;                                                               \
  }

/* Where the function has two versions, dlsym may give the one for an older kind of condition. */
static __typeof__(&pthread_cond_timedwait) next_cond_timedwait(void) {
  static void *next;
  if (!next) next = dlvsym(RTLD_NEXT, "pthread_cond_timedwait", "GLIBC_2.3.2");
  if (!next) next = dlsym(RTLD_NEXT, "pthread_cond_timedwait");
  return next;
}

DEADLINE_AS(pthread_cond_timedwait, next_cond_timedwait(),
            (pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline),
            (condition, mutex, deadline), clock_of_deadline(of_timespec(deadline)), result == ETIMEDOUT)
DEADLINE_AS(pthread_cond_clockwait, NEXT(pthread_cond_clockwait),
            (pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock, const struct timespec *deadline),
            (condition, mutex, clock, deadline), clock, result == ETIMEDOUT)
DEADLINE_AS(pthread_mutex_timedlock, NEXT(pthread_mutex_timedlock), (pthread_mutex_t *mutex, const struct timespec *deadline),
            (mutex, deadline), CLOCK_REALTIME, result == ETIMEDOUT)
DEADLINE_AS(sem_timedwait, NEXT(sem_timedwait), (sem_t *semaphore, const struct timespec *deadline), (semaphore, deadline),
            CLOCK_REALTIME, result < 0 && errno == ETIMEDOUT)
DEADLINE_AS(sem_clockwait, NEXT(sem_clockwait), (sem_t *semaphore, clockid_t clock, const struct timespec *deadline),
            (semaphore, clock, deadline), clock, result < 0 && errno == ETIMEDOUT)
