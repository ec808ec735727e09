/*
 * Each call is one request on a connection of its own, so threads and processes never get each other's answers.
 * An open device is a second socket, whose peer's name says what it stands for. scantwin sees it close with its last copy.
 */
#include "shim.h"
#include <sys/socket.h>
#include <sys/un.h>

static char folder[sizeof ((struct sockaddr_un *)0)->sun_path];

/* Kept from the start, because a program may clear its environment. */
int folder_path(char *path, size_t size, const char *name) {
  const char *given = folder[0] ? NULL : getenv("SCANTWIN_EXEC_FOLDER");
  if (given) strncpy(folder, given, sizeof folder - 1);
  return folder[0] && (size_t)snprintf(path, size, "%s/%s", folder, name) < size;
}

struct open_file file_of(int fd) {
  struct sockaddr_un peer = {0};
  socklen_t size = sizeof peer - 1;
  char prefix[sizeof peer.sun_path];
  unsigned device = NO_DEVICE, id = 0;
  int saved = errno;
  if (getpeername(fd, (struct sockaddr *)&peer, &size) == 0 && peer.sun_family == AF_UNIX &&
      folder_path(prefix, sizeof prefix, "f") && strncmp(peer.sun_path, prefix, strlen(prefix)) == 0)
    sscanf(peer.sun_path + strlen(prefix), "%u.%u", &device, &id);
  errno = saved;
  return (struct open_file){device, id};
}

static int connect_to(const char *name, int flags) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (!folder_path(address.sun_path, sizeof address.sun_path, name)) return fail(ENODEV);
  int fd = socket(AF_UNIX, SOCK_STREAM | (flags & O_CLOEXEC ? SOCK_CLOEXEC : 0), 0);
  if (fd < 0) return -1;
  while (connect(fd, (struct sockaddr *)&address, sizeof address) != 0 && errno != EISCONN) {
    if (errno == EINTR) continue;
    close(fd);
    return fail(ENODEV);
  }
  return fd;
}

/* The program's own pointers go to the kernel, so a bad one gives EFAULT, as it would from a driver. */
static int send_all(int fd, const void *bytes, size_t length) {
  for (size_t done = 0; done < length;) {
    ssize_t step = send(fd, (const char *)bytes + done, length - done, MSG_NOSIGNAL);
    if (step >= 0) done += (size_t)step;
    else if (errno != EINTR) return fail(errno == EFAULT ? EFAULT : EIO);
  }
  return 0;
}

static int receive_all(int fd, void *bytes, size_t length) {
  for (size_t done = 0; done < length;) {
    ssize_t step = recv(fd, (char *)bytes + done, length - done, 0);
    if (step > 0) done += (size_t)step;
    else if (step == 0 || errno != EINTR) return fail(step < 0 && errno == EFAULT ? EFAULT : EIO);
  }
  return 0;
}

static int exchange(int connection, uint32_t id, struct request *request) {
  uint32_t length = 0;
  for (int n = 0; n < request->sent_count; n++) length += (uint32_t)request->sent[n].iov_len;
  const uint32_t head[] = {request->operation, id, request->argument, request->flags, length};
  if (send_all(connection, head, sizeof head) < 0) return -1;
  for (int n = 0; n < request->sent_count; n++)
    if (send_all(connection, request->sent[n].iov_base, request->sent[n].iov_len) < 0) return -1;

  /* A signal asks scantwin to give up a call that is blocked. One that can end does so all the same. */
  char first;
  if (recv(connection, &first, 1, MSG_PEEK) < 0 && errno == EINTR) shutdown(connection, SHUT_WR);

  struct {
    int32_t result;
    uint32_t device, id, length;
  } answer;
  if (receive_all(connection, &answer, sizeof answer) < 0) return -1;
  if (answer.result < 0) return fail(-answer.result);
  request->opened = (struct open_file){answer.device, answer.id};
  for (int n = 0; n < request->received_count; n++) {
    size_t part = request->received[n].iov_len < answer.length ? request->received[n].iov_len : answer.length;
    if (receive_all(connection, request->received[n].iov_base, part) < 0) return -1;
    answer.length -= (uint32_t)part;
  }
  return answer.result;
}

int ask(int fd, struct open_file file, struct request *request) {
  int saved = errno;
  if (file.device == VIDEO) {
    /* A byte on the socket makes poll report a frame or an error. It is sent again if that still holds after this call. */
    char ready[64];
    while (recv(fd, ready, sizeof ready, MSG_DONTWAIT) > 0) continue;
    request->flags = (uint32_t)fcntl(fd, F_GETFL);
  }
  note_request();
  int connection = connect_to("requests", O_CLOEXEC);
  if (connection < 0) return -1;
  int result = exchange(connection, file.id, request);
  if (result < 0) saved = errno;
  close(connection);
  errno = saved;
  return result;
}

int descriptor_for(struct open_file file, int flags) {
  char name[32], accepted;
  snprintf(name, sizeof name, "f%u.%u", file.device, file.id);
  int fd = connect_to(name, flags);
  if (fd < 0) return -1;
  if (receive_all(fd, &accepted, 1) < 0) {
    close(fd);
    return fail(ENODEV);
  }
  if (flags & O_NONBLOCK) fcntl(fd, F_SETFL, O_NONBLOCK);
  return fd;
}
