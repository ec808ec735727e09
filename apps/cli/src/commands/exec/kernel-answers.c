/*
 * exec.test.ts runs this under exec, on a board whose carriage is at home. It prints each answer that is not the kernel's.
 * Structures and commands come from the machine's own headers. The expected answers are those of the kernel's spidev.c and
 * gpiolib-cdev.c, and of the V4L2 pages in its Documentation/userspace-api.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#define CHECK(holds) ((void)((holds) || printf("line %d does not hold (errno %d)\n", __LINE__, errno)))
#define WORKS(call) CHECK((long)(call) != -1)
#define FAILS(call, code) CHECK((long)(call) == -1 && errno == code)

static void spi_transfers_are_aligned_in_the_buffer(void) {
  int spi = open("/dev/spidev0.0", O_RDWR);
  static char zeros[4096];
  struct spi_ioc_transfer pair[] = {{.tx_buf = (__u64)zeros, .len = 1}, {.tx_buf = (__u64)zeros, .len = 4095}};
  FAILS(ioctl(spi, SPI_IOC_MESSAGE(2), pair), EMSGSIZE);
  close(spi);
}

static struct gpio_v2_line_info line_named(int chip, const char *name) {
  struct gpio_v2_line_info info = {0};
  for (__u32 offset = 0; strcmp(info.name, name) != 0; offset++) {
    info = (struct gpio_v2_line_info){.offset = offset};
    if (ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0) break;
  }
  return info;
}

static int request_line(int chip, const char *name, struct gpio_v2_line_config config) {
  struct gpio_v2_line_request request = {.offsets = {line_named(chip, name).offset}, .config = config, .num_lines = 1};
  return ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 ? request.fd : -1;
}

static void set_line(int line, int level) {
  WORKS(ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){.bits = level, .mask = 1}));
}

static void gpio_configuration_needs_a_direction(int chip) {
  int lamp = request_line(chip, "LAMP", (struct gpio_v2_line_config){GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_ACTIVE_LOW});
  WORKS(ioctl(lamp, GPIO_V2_LINE_SET_CONFIG_IOCTL, &(struct gpio_v2_line_config){0}));
  CHECK(line_named(chip, "LAMP").flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW);
  close(lamp);

  struct gpiohandle_request handle = {{line_named(chip, "LAMP").offset}, GPIOHANDLE_REQUEST_INPUT, .lines = 1};
  WORKS(ioctl(chip, GPIO_GET_LINEHANDLE_IOCTL, &handle));
  FAILS(ioctl(handle.fd, GPIOHANDLE_SET_CONFIG_IOCTL, &(struct gpiohandle_config){0}), EINVAL);
  char room[64];
  fcntl(handle.fd, F_SETFL, O_NONBLOCK);
  FAILS(read(handle.fd, room, sizeof room), EINVAL);
  close(handle.fd);
}

static void gpio_refusals(int chip) {
  FAILS(ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, &(struct gpio_v2_line_info){.padding = {1}}), EINVAL);
  __u64 hardware_time = 1 << 12; /* GPIO_V2_LINE_FLAG_EVENT_CLOCK_HTE, which headers before 5.19 lack */
  FAILS(request_line(chip, "HOME", (struct gpio_v2_line_config){GPIO_V2_LINE_FLAG_INPUT | hardware_time}), EOPNOTSUPP);
  WORKS(ioctl(chip, GPIO_V2_GET_LINEINFO_WATCH_IOCTL, &(struct gpio_v2_line_info){.offset = 0}));
  FAILS(ioctl(chip, GPIO_GET_LINEINFO_WATCH_IOCTL, &(struct gpioline_info){.line_offset = 1}), EPERM);

  struct gpioevent_request events = {line_named(chip, "HOME").offset, .eventflags = GPIOEVENT_REQUEST_BOTH_EDGES};
  WORKS(ioctl(chip, GPIO_GET_LINEEVENT_IOCTL, &events));
  FAILS(ioctl(events.fd, GPIOHANDLE_SET_CONFIG_IOCTL, &(struct gpiohandle_config){GPIOHANDLE_REQUEST_INPUT}), EINVAL);
  close(events.fd);
}

static void move_carriage(int step, int direction, int is_away) {
  set_line(direction, is_away);
  for (int n = 0; n < 3; n++) {
    set_line(step, 1);
    set_line(step, 0);
    usleep(10000);
  }
}

static void gpio_events_come_whole_and_numbered(int chip) {
  struct gpio_v2_line_config output = {GPIO_V2_LINE_FLAG_OUTPUT};
  struct gpio_v2_line_config edges = {GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING};
  int step = request_line(chip, "STEP", output), direction = request_line(chip, "DIR", output);
  int home = request_line(chip, "HOME", edges);
  fcntl(home, F_SETFL, O_NONBLOCK);
  move_carriage(step, direction, 1);
  edges.num_attrs = 1;
  edges.attrs[0] = (struct gpio_v2_line_config_attribute){{GPIO_V2_LINE_ATTR_ID_DEBOUNCE, .debounce_period_us = 500}, 1};
  WORKS(ioctl(home, GPIO_V2_LINE_SET_CONFIG_IOCTL, &edges));
  struct gpio_v2_line_info info = line_named(chip, "HOME");
  CHECK(info.num_attrs == 1 && info.attrs[0].id == GPIO_V2_LINE_ATTR_ID_DEBOUNCE && info.attrs[0].debounce_period_us == 500);
  move_carriage(step, direction, 0);

  struct gpio_v2_line_event seen[2];
  FAILS(read(home, seen, sizeof *seen - 1), EINVAL);
  CHECK(read(home, seen, sizeof seen - 1) == sizeof *seen && seen->id == GPIO_V2_LINE_EVENT_FALLING_EDGE);
  CHECK(read(home, seen, sizeof seen) == sizeof *seen && seen->id == GPIO_V2_LINE_EVENT_RISING_EDGE);
  CHECK(seen->offset == info.offset && seen->seqno == 2 && seen->line_seqno == 2);
}

static void video_priority_locks_others_out(int video) {
  int recorder = open("/dev/video0", O_RDWR), input = 0;
  enum v4l2_priority priority = V4L2_PRIORITY_RECORD, highest = V4L2_PRIORITY_UNSET;
  WORKS(ioctl(recorder, VIDIOC_S_PRIORITY, &priority));
  CHECK(ioctl(video, VIDIOC_G_PRIORITY, &highest) == 0 && highest == V4L2_PRIORITY_RECORD);
  FAILS(ioctl(video, VIDIOC_S_INPUT, &input), EBUSY);
  close(recorder);
  WORKS(ioctl(video, VIDIOC_S_INPUT, &input));
}

static void video_buffers_are_mapped_one_by_one(int video) {
  struct v4l2_requestbuffers request = {2, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP};
  CHECK(ioctl(video, VIDIOC_REQBUFS, &request) == 0 && (request.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS));
  struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
  CHECK(ioctl(video, VIDIOC_QUERYBUF, &buffer) == 0 && !(buffer.flags & V4L2_BUF_FLAG_MAPPED));
  int both = PROT_READ | PROT_WRITE, looker = open("/dev/video0", O_RDONLY);
  FAILS(mmap(NULL, 2 * buffer.length, both, MAP_SHARED, video, buffer.m.offset), EINVAL);
  FAILS(mmap(NULL, buffer.length, both, MAP_SHARED, video, buffer.m.offset + getpagesize()), EINVAL);
  FAILS(mmap(NULL, buffer.length, both, MAP_SHARED, looker, buffer.m.offset), EACCES);
  WORKS(mmap(NULL, buffer.length, both, MAP_SHARED, video, buffer.m.offset));
  CHECK(ioctl(video, VIDIOC_QUERYBUF, &buffer) == 0 && (buffer.flags & V4L2_BUF_FLAG_MAPPED));
}

static void ignore(int number) { (void)number; }

/* The chip is stopped, so no frame comes. */
static void video_waits_end(int video) {
  struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
  struct pollfd wait = {video, POLLIN};
  CHECK(poll(&wait, 1, 0) == 1 && wait.revents == POLLERR);
  WORKS(ioctl(video, VIDIOC_STREAMON, &buffer.type));
  CHECK(poll(&wait, 1, 0) == 1 && wait.revents == POLLERR);

  sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 20000}, {0, 20000}}, NULL);
  FAILS(ioctl(video, VIDIOC_DQBUF, &buffer), EINTR);
  setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);

  WORKS(ioctl(video, VIDIOC_QBUF, &buffer));
  CHECK(poll(&wait, 1, 0) == 0);
}

int main(void) {
  spi_transfers_are_aligned_in_the_buffer();

  int chip = open("/dev/gpiochip0", O_RDWR);
  gpio_configuration_needs_a_direction(chip);
  gpio_refusals(chip);
  gpio_events_come_whole_and_numbered(chip);

  int video = open("/dev/video0", O_RDWR);
  video_priority_locks_others_out(video);
  video_buffers_are_mapped_one_by_one(video);
  video_waits_end(video);
  puts("done");
  return 0;
}
