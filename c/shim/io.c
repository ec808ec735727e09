/* read, write, ioctl and mmap on an open device. */
#include "shim.h"
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

/* spidev's default limit for each direction of one message. */
#define MAX_SPI_BYTES 4096

/* spidev aligns each transfer in its buffer. No 64-bit kernel does so to less than 8 bytes. */
static uint64_t aligned(uint64_t length) { return (length + 7) & ~UINT64_C(7); }

/* The transfers go first, and then what each sends. What each receives comes back. */
static int spi_message(int fd, struct open_file file, uint32_t command, struct spi_ioc_transfer *transfers) {
  size_t count = _IOC_SIZE(command) / sizeof *transfers;
  if (count > 0 && !transfers) return fail(EFAULT);
  struct iovec sent[count + 1], received[count + 1];
  struct request request = {.operation = IOCTL, .argument = command, .sent = sent, .received = received};
  uint64_t sent_bytes = 0, received_bytes = 0, all_bytes = 0;
  sent[request.sent_count++] = (struct iovec){transfers, _IOC_SIZE(command)};
  for (const struct spi_ioc_transfer *each = transfers; each < transfers + count; each++) {
    all_bytes += each->len;
    if (each->tx_buf) {
      sent[request.sent_count++] = (struct iovec){(void *)(uintptr_t)each->tx_buf, each->len};
      sent_bytes += aligned(each->len);
    }
    if (each->rx_buf) {
      received[request.received_count++] = (struct iovec){(void *)(uintptr_t)each->rx_buf, each->len};
      received_bytes += aligned(each->len);
    }
  }
  if (sent_bytes > MAX_SPI_BYTES || received_bytes > MAX_SPI_BYTES || all_bytes > INT_MAX) return fail(EMSGSIZE);
  return ask(fd, file, &request);
}

int ioctl(int fd, unsigned long given, ...) {
  va_list rest;
  va_start(rest, given);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  /* The kernel takes 32 bits, and programs that keep a command in an int pass more. */
  uint32_t command = (uint32_t)given;
  struct open_file file = file_of(fd);
  int is_for_any_file = command == FIONBIO || command == FIOCLEX || command == FIONCLEX;
  if (!file.device || is_for_any_file) return NEXT(ioctl)(fd, given, argument);
  if (file.device == SPI && (command & ~IOCSIZE_MASK) == SPI_IOC_MESSAGE(0)) return spi_message(fd, file, command, argument);

  struct iovec bytes = {argument, _IOC_SIZE(command)};
  struct request request = {.operation = IOCTL, .argument = command, .sent = &bytes, .received = &bytes};
  request.sent_count = (_IOC_DIR(command) & _IOC_WRITE) != 0;
  request.received_count = (_IOC_DIR(command) & _IOC_READ) != 0;
  int result = ask(fd, file, &request);
  if (result < 0 || !request.opened.device) return result;

  /* Each of the requests for GPIO lines ends with the new descriptor. */
  int opened = descriptor_for(request.opened, O_CLOEXEC);
  memcpy((char *)argument + bytes.iov_len - sizeof opened, &opened, sizeof opened);
  return opened < 0 ? -1 : result;
}

ssize_t read(int fd, void *buffer, size_t length) {
  struct open_file file = file_of(fd);
  if (!file.device) return NEXT(read)(fd, buffer, length);
  struct iovec bytes = {buffer, length < INT_MAX ? length : INT_MAX};
  int result = ask(fd, file, &(struct request){READ, (uint32_t)bytes.iov_len, .received = &bytes, .received_count = 1});
  if (result < 0 || file.device == SPI || file.device == VIDEO) return result;
  /* A GPIO file's events are on its socket. The answer says how many bytes make whole events. */
  return NEXT(read)(fd, buffer, (size_t)result);
}

ssize_t write(int fd, const void *buffer, size_t length) {
  struct open_file file = file_of(fd);
  if (!file.device) return NEXT(write)(fd, buffer, length);
  if (file.device != SPI) return fail(EINVAL);
  if (length > MAX_SPI_BYTES) return fail(EMSGSIZE);
  struct iovec bytes = {(void *)buffer, length};
  return ask(fd, file, &(struct request){WRITE, .sent = &bytes, .sent_count = 1});
}

/* These drivers have no vector calls, so the kernel makes one call for each part. */
#define VECTOR_AS(name, single)                                            \
  ssize_t name(int fd, const struct iovec *parts, int count) {             \
    if (!file_of(fd).device) return NEXT(name)(fd, parts, count);          \
    ssize_t done = 0;                                                      \
    for (int n = 0; n < count; n++) {                                      \
      if (parts[n].iov_len == 0) continue;                                 \
      ssize_t step = single(fd, parts[n].iov_base, parts[n].iov_len);      \
      if (step < 0) return done > 0 ? done : -1;                           \
      done += step;                                                        \
      if ((size_t)step < parts[n].iov_len) break;                          \
    }                                                                      \
    return done;                                                           \
  }
VECTOR_AS(readv, read)
VECTOR_AS(writev, write)

ssize_t __read_chk(int fd, void *buffer, size_t length, size_t capacity) {
  if (length > capacity) abort();
  return read(fd, buffer, length);
}

/* The video buffers are a file in exec's folder. Gives a descriptor of it, if the driver allows this mapping. */
static int open_buffers(int fd, size_t length, int protection, int flags, off64_t offset) {
  if (!(flags & MAP_SHARED) || !(protection & PROT_READ)) return fail(EINVAL);
  uint64_t range[] = {(uint64_t)offset, length, (uint64_t)getpagesize()};
  struct iovec bytes = {range, sizeof range};
  struct request request = {MAP, (protection & PROT_WRITE) != 0, .sent = &bytes, .sent_count = 1};
  if (ask(fd, file_of(fd), &request) < 0) return -1;
  char path[PATH_MAX];
  return folder_path(path, sizeof path, "buffers") ? NEXT(open)(path, O_RDWR | O_CLOEXEC) : fail(ENODEV);
}

void *mmap64(void *address, size_t length, int protection, int flags, int fd, off64_t offset) {
  if (fd < 0 || file_of(fd).device != VIDEO) return NEXT(mmap64)(address, length, protection, flags, fd, offset);
  int buffers = open_buffers(fd, length, protection, flags, offset);
  if (buffers < 0) return MAP_FAILED;
  void *mapped = NEXT(mmap64)(address, length, protection, flags, buffers, offset);
  int error = errno;
  close(buffers);
  errno = error;
  return mapped;
}

void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
  return mmap64(address, length, protection, flags, fd, offset);
}
