/*
 * Preloaded by "scantwin exec". Opening the spidev device gives a socket to scantwin instead, and each ioctl, read and
 * write on it becomes one line there. What SPI modes and word sizes mean is decided on the other side.
 */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* The kernel driver's default limit for one message. */
#define MAX_BYTES 4096

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

static int fail(int code) {
  errno = code;
  return -1;
}

static int is_device_path(const char *path) {
  const char *device = getenv("SCANTWIN_SPIDEV");
  return device && path && strcmp(path, device) == 0;
}

/* Asking the socket who it leads to also holds for descriptors that were duplicated or inherited. */
static int is_device(int fd) {
  const char *path = getenv("SCANTWIN_SPIDEV_SOCKET");
  struct sockaddr_un peer = {0};
  socklen_t size = sizeof peer - 1;
  int saved = errno;
  int found = path && getpeername(fd, (struct sockaddr *)&peer, &size) == 0 && peer.sun_family == AF_UNIX &&
              strcmp(peer.sun_path, path) == 0;
  errno = saved;
  return found;
}

static int open_device(int flags) {
  const char *path = getenv("SCANTWIN_SPIDEV_SOCKET");
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path ? path : "");
  int fd = socket(AF_UNIX, SOCK_STREAM | (flags & O_CLOEXEC ? SOCK_CLOEXEC : 0), 0);
  if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof address) == 0) return fd;
  close(fd);
  return fail(ENODEV);
}

/* Sends one line, and puts the answering line in its place. */
static int ask(int fd, char *line, size_t room) {
  size_t length = strlen(line), done = 0;
  ssize_t step = 0;
  pthread_mutex_lock(&turn);
  while (done < length && ((step = send(fd, line + done, length - done, MSG_NOSIGNAL)) > 0 || errno == EINTR))
    if (step > 0) done += (size_t)step;
  for (done = 0; step >= 0 && done < room - 1 && (done == 0 || line[done - 1] != '\n');) {
    step = recv(fd, line + done, room - 1 - done, 0);
    if (step > 0) done += (size_t)step;
    else if (step < 0 && errno == EINTR) step = 0;
    else step = -1;
  }
  pthread_mutex_unlock(&turn);
  line[done] = '\0';
  return step < 0 || line[0] == '!' ? fail(EIO) : 0;
}

static int message(int fd, const struct spi_ioc_transfer *transfers, size_t count) {
  size_t bytes = 0;
  for (size_t n = 0; n < count; n++) bytes += transfers[n].len;
  if (bytes > MAX_BYTES) return fail(EMSGSIZE);
  size_t room = 2 * bytes + 16 * count + 16;
  char *line = malloc(room), *at = line;
  if (!line) return fail(ENOMEM);

  at += sprintf(at, "message");
  for (size_t n = 0; n < count; n++) {
    const uint8_t *sent = (const uint8_t *)(uintptr_t)transfers[n].tx_buf;
    at += sprintf(at, " %u:%d:", transfers[n].bits_per_word, transfers[n].cs_change != 0);
    for (size_t byte = 0; byte < transfers[n].len; byte++) at += sprintf(at, "%02x", sent ? sent[byte] : 0);
  }
  strcpy(at, "\n");

  int result = ask(fd, line, room);
  at = line;
  for (size_t n = 0; n < count && result == 0; n++) {
    uint8_t *heard = (uint8_t *)(uintptr_t)transfers[n].rx_buf;
    for (size_t byte = 0; byte < transfers[n].len; byte++, at += 2)
      if (heard) sscanf(at, "%2hhx", &heard[byte]);
  }
  free(line);
  return result == 0 ? (int)bytes : -1;
}

static long setting(int fd, const char *name, const uint32_t *value) {
  char line[64];
  if (value) snprintf(line, sizeof line, "set %s %u\n", name, *value);
  else snprintf(line, sizeof line, "get %s\n", name);
  return ask(fd, line, sizeof line) == 0 ? atol(line) : -1;
}

/* Reads or writes the bits of `mask` in one setting. A flag is given as 0 or 1, whatever its place. */
static int configure(int fd, unsigned long request, void *argument, const char *name, uint32_t mask, int is_flag) {
  int is_byte = _IOC_SIZE(request) == 1;
  long now = setting(fd, name, NULL);
  if (now < 0) return -1;
  if (_IOC_DIR(request) == _IOC_READ) {
    uint32_t value = is_flag ? ((uint32_t)now & mask) != 0 : (uint32_t)now & mask;
    if (is_byte) *(uint8_t *)argument = (uint8_t)value;
    else *(uint32_t *)argument = value;
    return 0;
  }
  uint32_t given = is_byte ? *(uint8_t *)argument : *(uint32_t *)argument;
  uint32_t next = ((uint32_t)now & ~mask) | (is_flag && given ? mask : given & mask);
  return setting(fd, name, &next) < 0 ? -1 : 0;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (_IOC_TYPE(request) != SPI_IOC_MAGIC || !is_device(fd)) return NEXT(ioctl)(fd, request, argument);
  switch (_IOC_NR(request)) {
    case _IOC_NR(SPI_IOC_MESSAGE(1)): return message(fd, argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
    case _IOC_NR(SPI_IOC_RD_MODE): return configure(fd, request, argument, "mode", 0xff, 0);
    case _IOC_NR(SPI_IOC_RD_MODE32): return configure(fd, request, argument, "mode", UINT32_MAX, 0);
    case _IOC_NR(SPI_IOC_RD_LSB_FIRST): return configure(fd, request, argument, "mode", SPI_LSB_FIRST, 1);
    case _IOC_NR(SPI_IOC_RD_BITS_PER_WORD): return configure(fd, request, argument, "bits", 0xff, 0);
    case _IOC_NR(SPI_IOC_RD_MAX_SPEED_HZ): return configure(fd, request, argument, "speed", UINT32_MAX, 0);
    default: return fail(ENOTTY);
  }
}

ssize_t read(int fd, void *buffer, size_t length) {
  struct spi_ioc_transfer transfer = {.rx_buf = (uintptr_t)buffer, .len = (uint32_t)length};
  return is_device(fd) ? message(fd, &transfer, 1) : NEXT(read)(fd, buffer, length);
}

ssize_t write(int fd, const void *buffer, size_t length) {
  struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)buffer, .len = (uint32_t)length};
  return is_device(fd) ? message(fd, &transfer, 1) : NEXT(write)(fd, buffer, length);
}

int access(const char *path, int mode) { return is_device_path(path) ? 0 : NEXT(access)(path, mode); }

static mode_t mode_of(int flags, va_list rest) {
  return flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
}

/* The C library has several names for each of these. `...` are the arguments before the flags. */
#define OPEN(name, parameters, ...)                                                 \
  int name parameters {                                                             \
    va_list rest;                                                                   \
    va_start(rest, flags);                                                          \
    mode_t mode = mode_of(flags, rest);                                             \
    va_end(rest);                                                                   \
    return is_device_path(path) ? open_device(flags) : NEXT(name)(__VA_ARGS__, flags, mode); \
  }
OPEN(open, (const char *path, int flags, ...), path)
OPEN(open64, (const char *path, int flags, ...), path)
OPEN(openat, (int folder, const char *path, int flags, ...), folder, path)
OPEN(openat64, (int folder, const char *path, int flags, ...), folder, path)

/* Programs built with _FORTIFY_SOURCE call these. */
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open64(path, flags); }
ssize_t __read_chk(int fd, void *buffer, size_t length, size_t room) {
  if (length > room) abort();
  return read(fd, buffer, length);
}
