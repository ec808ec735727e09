/* Which names are the board's devices, and opening them. */
#include "shim.h"
#include <stdarg.h>

static char spi_path[PATH_MAX];

__attribute__((constructor)) static void keep_spi_path(void) {
  const char *given = getenv("SCANTWIN_SPIDEV");
  if (given) strncpy(spi_path, given, sizeof spi_path - 1);
}

const char *path_of(enum device device) {
  if (!spi_path[0]) keep_spi_path();
  return device == SPI ? spi_path : device == GPIO ? "/dev/gpiochip0" : "/dev/video0";
}

static const char *last_part(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

/* Whether `path` is another way to write `wanted`, as "spidev0.0" is after cd /dev. */
static int leads_to(int folder, const char *path, const char *wanted) {
  const char *name = last_part(path);
  if (strcmp(name, last_part(wanted)) != 0) return 0;
  char parent[PATH_MAX], resolved[PATH_MAX];
  if (folder == AT_FDCWD || path[0] == '/') snprintf(parent, sizeof parent, "%.*s.", (int)(name - path), path);
  else snprintf(parent, sizeof parent, "/proc/self/fd/%d/%.*s.", folder, (int)(name - path), path);
  size_t length = (size_t)(last_part(wanted) - wanted);
  return NEXT(realpath)(parent, resolved) && strlen(resolved) + 1 == length && !strncmp(resolved, wanted, length - 1);
}

enum device device_at(int folder, const char *path) {
  if (!path || !path[0] || !path_of(SPI)[0]) return NO_DEVICE;
  for (enum device device = SPI; device <= VIDEO; device++)
    if (strcmp(path, path_of(device)) == 0 || leads_to(folder, path, path_of(device))) return device;
  return NO_DEVICE;
}

const char *redirected(const char *path, char copy[PATH_MAX]) {
  if (!path || strncmp(path, "/sys/", 5) != 0 || !folder_path(copy, PATH_MAX, path + 1)) return path;
  /* Only files are copies. With a slash after it, the name of a file gives ENOTDIR. */
  char as_folder[PATH_MAX + 1];
  snprintf(as_folder, sizeof as_folder, "%s/", copy);
  int saved = errno;
  int is_copied = NEXT(access)(as_folder, F_OK) != 0 && errno == ENOTDIR;
  errno = saved;
  return is_copied ? copy : path;
}

int open_device(enum device device, int flags) {
  if (flags & O_DIRECTORY) return fail(ENOTDIR);
  if ((flags & O_CREAT) && (flags & O_EXCL)) return fail(EEXIST);
  struct request request = {.operation = OPEN, .argument = device, .flags = (uint32_t)flags};
  return ask(-1, (struct open_file){0}, &request) < 0 ? -1 : descriptor_for(request.opened, flags);
}

/* The C library has several names for each of these. `...` are the arguments before the flags. */
#define OPEN_AS(name, parameters, folder, ...)                                                     \
  int name parameters {                                                                            \
    va_list rest;                                                                                  \
    va_start(rest, flags);                                                                         \
    mode_t mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;  \
    va_end(rest);                                                                                  \
    char copy[PATH_MAX];                                                                           \
    enum device device = device_at(folder, path);                                                  \
    path = redirected(path, copy);                                                                 \
    return device ? open_device(device, flags) : NEXT(name)(__VA_ARGS__, flags, mode);             \
  }
OPEN_AS(open, (const char *path, int flags, ...), AT_FDCWD, path)
OPEN_AS(open64, (const char *path, int flags, ...), AT_FDCWD, path)
OPEN_AS(openat, (int folder, const char *path, int flags, ...), folder, folder, path)
OPEN_AS(openat64, (int folder, const char *path, int flags, ...), folder, folder, path)

int creat(const char *path, mode_t mode) { return open(path, O_CREAT | O_WRONLY | O_TRUNC, mode); }
int creat64(const char *path, mode_t mode) { return open64(path, O_CREAT | O_WRONLY | O_TRUNC, mode); }

/* libgpiod 2 takes a device for a GPIO chip if this link leads to the GPIO bus. */
char *realpath(const char *path, char *resolved) {
  enum device device = device_at(AT_FDCWD, path);
  const char *known = device ? path_of(device) : NULL;
  if (path && path_of(SPI)[0] && strcmp(path, "/sys/dev/char/254:0/subsystem") == 0) known = "/sys/bus/gpio";
  if (!known) return NEXT(realpath)(path, resolved);
  return resolved ? strcpy(resolved, known) : strdup(known);
}

/* Programs built with _FORTIFY_SOURCE call these. */
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open64(path, flags); }
int __openat_2(int folder, const char *path, int flags) { return openat(folder, path, flags); }
int __openat64_2(int folder, const char *path, int flags) { return openat64(folder, path, flags); }
char *__realpath_chk(const char *path, char *resolved, size_t capacity) {
  if (capacity < PATH_MAX) abort();
  return realpath(path, resolved);
}
