/* stat and access. A device looks like /dev/null, with its own numbers. */
#include "shim.h"
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#define MODEL "/dev/null"

/* sysfs.ts has the same numbers. */
static const unsigned majors[] = {[SPI] = 153, [GPIO] = 254, [VIDEO] = 81, [GPIO_LINES] = 0};

static enum device device_of(int folder, const char *path, int flags) {
  return (flags & AT_EMPTY_PATH) && (!path || !path[0]) ? file_of(folder).device : device_at(folder, path);
}

static const char *stand_in(enum device device, const char *path, char copy[PATH_MAX]) {
  return device ? MODEL : redirected(path, copy);
}

/* `call` looks at `path`, and fills in `found`. */
#define STAT_AS(name, parameters, which, call)             \
  int name parameters {                                    \
    char copy[PATH_MAX];                                   \
    enum device device = which;                            \
    path = stand_in(device, path, copy);                   \
    int result = NEXT(name) call;                          \
    if (result == 0 && device) {                           \
      found->st_rdev = makedev(majors[device], 0);         \
      found->st_ino = INT32_MAX - device;                  \
    }                                                      \
    return result;                                         \
  }

#define FSTAT_AS(name, parameters, call, ...)              \
  int name parameters {                                    \
    int result = NEXT(name) call;                          \
    enum device device = result == 0 && S_ISSOCK(found->st_mode) ? file_of(fd).device : NO_DEVICE; \
    if (device && (result = __VA_ARGS__) == 0) {           \
      found->st_rdev = makedev(majors[device], 0);         \
      found->st_ino = INT32_MAX - device;                  \
    }                                                      \
    return result;                                         \
  }

/* Programs built with a C library older than glibc 2.33 call the names with an x. */
#define STAT_FAMILY(bits)                                                                                          \
  STAT_AS(stat##bits, (const char *path, struct stat##bits *found), device_at(AT_FDCWD, path), (path, found))      \
  STAT_AS(lstat##bits, (const char *path, struct stat##bits *found), device_at(AT_FDCWD, path), (path, found))     \
  STAT_AS(fstatat##bits, (int folder, const char *path, struct stat##bits *found, int flags),                      \
          device_of(folder, path, flags), (folder, path, found, flags))                                            \
  FSTAT_AS(fstat##bits, (int fd, struct stat##bits *found), (fd, found), stat##bits(MODEL, found))                 \
  STAT_AS(__xstat##bits, (int version, const char *path, struct stat##bits *found), device_at(AT_FDCWD, path),     \
          (version, path, found))                                                                                  \
  STAT_AS(__lxstat##bits, (int version, const char *path, struct stat##bits *found), device_at(AT_FDCWD, path),    \
          (version, path, found))                                                                                  \
  FSTAT_AS(__fxstat##bits, (int version, int fd, struct stat##bits *found), (version, fd, found),                  \
           __xstat##bits(version, MODEL, found))
STAT_FAMILY()
STAT_FAMILY(64)

int statx(int folder, const char *path, int flags, unsigned mask, struct statx *found) {
  char copy[PATH_MAX];
  enum device device = device_of(folder, path, flags);
  int result = NEXT(statx)(folder, stand_in(device, path, copy), flags, mask, found);
  if (result == 0 && device) {
    found->stx_rdev_major = majors[device];
    found->stx_rdev_minor = 0;
    found->stx_ino = INT32_MAX - device;
  }
  return result;
}

#define LOOK_AS(type, name, parameters, folder, call)      \
  type name parameters {                                   \
    char copy[PATH_MAX];                                   \
    path = stand_in(device_at(folder, path), path, copy);  \
    return NEXT(name) call;                                \
  }
LOOK_AS(int, access, (const char *path, int mode), AT_FDCWD, (path, mode))
LOOK_AS(int, eaccess, (const char *path, int mode), AT_FDCWD, (path, mode))
LOOK_AS(int, euidaccess, (const char *path, int mode), AT_FDCWD, (path, mode))
LOOK_AS(int, faccessat, (int folder, const char *path, int mode, int flags), folder, (folder, path, mode, flags))
LOOK_AS(ssize_t, readlink, (const char *path, char *target, size_t size), AT_FDCWD, (path, target, size))
LOOK_AS(ssize_t, getxattr, (const char *path, const char *key, void *value, size_t size), AT_FDCWD, (path, key, value, size))
LOOK_AS(ssize_t, lgetxattr, (const char *path, const char *key, void *value, size_t size), AT_FDCWD, (path, key, value, size))
