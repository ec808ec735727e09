/*
 * The library that "scantwin exec" preloads. It only carries calls: what a device does is decided in
 * apps/cli/src/commands/exec.
 *
 *   wire.c     requests to scantwin, and the sockets that stand for open devices
 *   paths.c    which names are devices, and opening them      status.c   stat and access
 *   listing.c  the devices in /dev                            io.c       read, write, ioctl and mmap
 *   streams.c  the same through stdio                         clock.c    the board's time, and reading the clock
 *   waits.c    sleeps and timed waits                         timers.c   alarms and timers
 */
#ifndef SCANTWIN_SHIM_H
#define SCANTWIN_SHIM_H

#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

/* The function that one of ours stands in front of. */
#define NEXT(name)                                \
  ({                                              \
    static void *next;                            \
    if (!next) next = dlsym(RTLD_NEXT, #name);    \
    (__typeof__(&name))next;                      \
  })

#define NS_PER_SECOND INT64_C(1000000000)

static inline int fail(int code) {
  errno = code;
  return -1;
}

#pragma GCC visibility push(hidden)

/* wire.ts has the same numbers. */
enum device { NO_DEVICE, SPI, GPIO, VIDEO, GPIO_LINES };
enum operation { OPEN, READ, WRITE, IOCTL, TIMED_OUT, MAP };

/* What a descriptor stands for. Copies made by dup, fork or exec have the same id. */
struct open_file {
  enum device device;
  uint32_t id;
};

struct request {
  enum operation operation;
  /* The device and the flags for OPEN, the count for READ, the command for IOCTL, and for MAP whether it is writable. */
  uint32_t argument, flags;
  const struct iovec *sent, *received;
  int sent_count, received_count;
  /* Set by the answer, if it made a new open file. */
  struct open_file opened;
};

/* Fills in the path of a file in exec's folder. False if the program does not run under exec. */
int folder_path(char *path, size_t size, const char *name);
struct open_file file_of(int fd);
/* Gives the call's result, or -1 with errno set. */
int ask(int fd, struct open_file file, struct request *request);
int descriptor_for(struct open_file file, int flags);

enum device device_at(int folder, const char *path);
const char *path_of(enum device device);
/* The path itself, or exec's copy of it if it is one of the devices' files in /sys. */
const char *redirected(const char *path, char copy[PATH_MAX]);
int open_device(enum device device, int flags);

/* A moment in the board's time and in the machine's. */
struct moment {
  int64_t board_ns, real_ns;
};

static inline int64_t ns_of(const struct timespec *time) {
  return time->tv_sec > INT32_MAX * INT64_C(2) ? INT64_MAX / 2 : time->tv_sec * NS_PER_SECOND + time->tv_nsec;
}
static inline int64_t ns_of_timeval(const struct timeval *time) {
  return ns_of(&(struct timespec){time->tv_sec, time->tv_usec * 1000});
}
int64_t real_ns(clockid_t clock);
/* A condition or a timer does not show its clock. The time since boot is far less than the time since 1970. */
static inline clockid_t clock_of_deadline(int64_t deadline_ns) {
  return deadline_ns > real_ns(CLOCK_REALTIME) / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}
struct moment moment_now(void);
/* The board's time is at least this from now on. Waits that overlap therefore count once. */
void reach(int64_t board_ns);
/* The board's time at a deadline on one of the machine's clocks. */
int64_t board_ns_at(clockid_t clock, int64_t deadline_ns);
void deadline_reached(clockid_t clock, int64_t deadline_ns, int64_t board_ns);
void note_request(void);
void count_expired_timers(void);

#pragma GCC visibility pop
#endif
