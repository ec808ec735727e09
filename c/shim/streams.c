/*
 * stdio. The C library reads and writes a stream by calls of its own, which preloading does not reach. A shell also points
 * its existing stdout at a device. So the two functions are replaced in the table that glibc's file streams share.
 */
#include "shim.h"
#include <sys/mman.h>

/* The size of the table, in pointers. */
#define TABLE_ENTRIES 21

static ssize_t (*library_read)(FILE *, void *, ssize_t);
static ssize_t (*library_write)(FILE *, const void *, ssize_t);

static ssize_t stream_read(FILE *stream, void *buffer, ssize_t length) {
  int fd = fileno_unlocked(stream);
  return file_of(fd).device ? read(fd, buffer, (size_t)length) : library_read(stream, buffer, length);
}

static ssize_t stream_write(FILE *stream, const void *buffer, ssize_t length) {
  int fd = fileno_unlocked(stream);
  if (!file_of(fd).device) return library_write(stream, buffer, length);
  ssize_t done = write(fd, buffer, (size_t)length);
  if (done < 0) stream->_flags |= _IO_ERR_SEEN;
  return done < 0 ? 0 : done;
}

static void replace(void **table, void *function, void *replacement) {
  uintptr_t page_size = (uintptr_t)getpagesize();
  for (void **entry = table; function && entry < table + TABLE_ENTRIES; entry++) {
    void *page = (void *)((uintptr_t)entry & ~(page_size - 1));
    if (*entry == function && mprotect(page, page_size, PROT_READ | PROT_WRITE) == 0) *entry = replacement;
  }
}

/* If this fails, a stream's bytes still arrive, on the device's socket. Only the bounds between writes may be lost. */
__attribute__((constructor)) static void reach_streams(void) {
  void **table = dlsym(RTLD_NEXT, "_IO_file_jumps");
  library_read = dlsym(RTLD_NEXT, "_IO_file_read");
  library_write = dlsym(RTLD_NEXT, "_IO_file_write");
  if (!table) return;
  replace(table, library_read, stream_read);
  replace(table, library_write, stream_write);
}

static int open_as(enum device device, const char *mode) {
  int access = strchr(mode, '+') ? O_RDWR : mode[0] == 'r' ? O_RDONLY : O_WRONLY;
  return open_device(device, access | (strchr(mode, 'e') ? O_CLOEXEC : 0));
}

#define STREAM_FAMILY(bits)                                                  \
  FILE *fopen##bits(const char *path, const char *mode) {                    \
    char copy[PATH_MAX];                                                     \
    enum device device = device_at(AT_FDCWD, path);                          \
    if (!device) return NEXT(fopen##bits)(redirected(path, copy), mode);     \
    int fd = open_as(device, mode);                                          \
    FILE *stream = fd < 0 ? NULL : fdopen(fd, mode);                         \
    if (fd >= 0 && !stream) close(fd);                                       \
    return stream;                                                           \
  }                                                                          \
                                                                             \
  FILE *freopen##bits(const char *path, const char *mode, FILE *stream) {    \
    enum device device = device_at(AT_FDCWD, path);                          \
    stream = NEXT(freopen##bits)(device ? "/dev/null" : path, mode, stream); \
    if (!device || !stream) return stream;                                   \
    int fd = open_as(device, mode);                                          \
    if (fd < 0) return NULL;                                                 \
    dup2(fd, fileno(stream));                                                \
    close(fd);                                                               \
    return stream;                                                           \
  }
STREAM_FAMILY()
STREAM_FAMILY(64)
