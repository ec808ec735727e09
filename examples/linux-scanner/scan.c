/*
 * A scanner's firmware for Linux, with an LM98722 and a colour CCD. It resets the chip by GPIO, sets it up by SPI, takes
 * its references and a page from V4L2, and saves the page as a PPM picture.
 *
 *   cc -o scan scan.c -lm && ./scan page.ppm WIDTH HEIGHT
 */
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <linux/videodev2.h>
#include <math.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { COLOURS = 3, FIRST_PIXEL = 64, ACTIVE_PIXELS = 5400, LINE_PIXELS = 5500, ROW_GAP_LINES = 12 };
enum { BUFFERS = 4, FRAME_LINES = 16, REFERENCE_LINES = 32, LINE_US = 400 };

static int spi, video;
static uint16_t *buffers[BUFFERS];
static size_t line_codes;

static int must(int result, const char *what) {
  if (result >= 0) return result;
  perror(what);
  exit(1);
}

static int output_line(int chip, const char *name, int level) {
  struct gpio_v2_line_info info = {0};
  for (unsigned offset = 0; strcmp(info.name, name) != 0; offset++) {
    info = (struct gpio_v2_line_info){.offset = offset};
    must(ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, &info), name);
  }
  struct gpio_v2_line_request request = {.offsets = {info.offset}, .consumer = "scan", .num_lines = 1};
  request.config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
  request.config.attrs[request.config.num_attrs++] =
      (struct gpio_v2_line_config_attribute){{.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level}, .mask = 1};
  must(ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request), name);
  return request.fd;
}

static void set_line(int line, int level) {
  must(ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){.bits = level, .mask = 1}), "set a line");
}

static void send_frame(uint8_t address, uint8_t value) {
  uint8_t frame[] = {address, value};
  must(ioctl(spi, SPI_IOC_MESSAGE(1), &(struct spi_ioc_transfer){.tx_buf = (uintptr_t)frame, .len = 2}), "send a frame");
}

static void put_bytes(uint8_t page, uint8_t address, const uint8_t *values, size_t count) {
  send_frame(0x1F, page);
  for (size_t n = 0; n < count; n++) send_frame(address + n, values[n]);
}

/* Writes registers that follow one another. */
#define PUT(page, address, ...) put_bytes(page, address, (uint8_t[]){__VA_ARGS__}, sizeof (uint8_t[]){__VA_ARGS__})
#define HIGH_AND_LOW(word) (word) >> 8, (word) & 0xFF

static void set_up_and_calibrate(void) {
  PUT(0, 0x00, 0x22);                                                  /* master, and unlocked */
  PUT(0, 0x03, 0x02, 0x70, 0x40);                                      /* the inputs and the link */
  PUT(0, 0x08, 10, 19, 10, 19, 10, 19, 28, 40, 28, 40, 28, 40);        /* CLAMP, then SAMPLE, for each colour */
  PUT(2, 0x00, 0x01, 64, 0x17, 0x40, 0x43, 0x80, 14, 26, 28);          /* the loops, their targets, and the black pixels */
  PUT(2, 0x09, HIGH_AND_LOW(FIRST_PIXEL), HIGH_AND_LOW(FIRST_PIXEL + ACTIVE_PIXELS - 1), HIGH_AND_LOW(LINE_PIXELS));
  PUT(3, 0x00, 8, 45, 15);                                             /* three states of the SH interval */
  PUT(4, 0x00, 0x30, 0x30, 0x30);                                      /* the shift clocks' levels in them */
  PUT(5, 0x01, 0x01);                                                  /* the transfer pulse, in the second */
  PUT(6, 0x00, 0x03, 0xFF, 0xFF, 0xE0);                                /* the shift clock's pattern */
  PUT(6, 0x12, 0x03, 0xC0);                                            /* the reset pulse's */
  PUT(6, 0x19, 0x3C);                                                  /* the clamp pulse's */
  PUT(8, 0x00, 0x45);                                                  /* the timing pins on */
  PUT(8, 0x03, 0x44, 0x40);
  PUT(0, 0x00, 0x23);                                                  /* lock, which starts the lines */
  usleep(128 * LINE_US);                                               /* the coupling capacitors charge */
  PUT(0, 0x01, 0x60);                                                  /* calibrate, for 64 lines */
  usleep(80 * LINE_US);
}

static struct v4l2_buffer buffer_at(unsigned index) {
  return (struct v4l2_buffer){.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
}

static void map_buffers(void) {
  struct v4l2_format format = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
  format.fmt.pix = (struct v4l2_pix_format){.width = COLOURS * LINE_PIXELS, .height = FRAME_LINES, .pixelformat = V4L2_PIX_FMT_Y16};
  must(ioctl(video, VIDIOC_S_FMT, &format), "set the format");
  line_codes = format.fmt.pix.bytesperline / sizeof(uint16_t);
  must(ioctl(video, VIDIOC_REQBUFS, &(struct v4l2_requestbuffers){BUFFERS, format.type, V4L2_MEMORY_MMAP}), "ask for buffers");
  for (unsigned index = 0; index < BUFFERS; index++) {
    struct v4l2_buffer buffer = buffer_at(index);
    must(ioctl(video, VIDIOC_QUERYBUF, &buffer), "find a buffer");
    buffers[index] = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, video, buffer.m.offset);
    must(buffers[index] == MAP_FAILED ? -1 : 0, "map a buffer");
  }
}

/* Gives at least `lines` lines of codes, with the colours in turn. The caller frees them. */
static uint16_t *take_lines(int lines) {
  int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  uint16_t *codes = calloc(lines + FRAME_LINES, line_codes * sizeof *codes);
  must(codes ? 0 : -1, "allocate the lines");
  for (unsigned index = 0; index < BUFFERS; index++) {
    struct v4l2_buffer buffer = buffer_at(index);
    must(ioctl(video, VIDIOC_QBUF, &buffer), "queue a buffer");
  }
  must(ioctl(video, VIDIOC_STREAMON, &type), "start the stream");
  for (int line = 0; line < lines; line += FRAME_LINES) {
    struct v4l2_buffer buffer = buffer_at(0);
    if (poll(&(struct pollfd){video, POLLIN}, 1, 1000) == 0) {
      fputs("no lines come from the chip\n", stderr);
      exit(1);
    }
    must(ioctl(video, VIDIOC_DQBUF, &buffer), "take a frame");
    memcpy(codes + line * line_codes, buffers[buffer.index], buffer.bytesused);
    must(ioctl(video, VIDIOC_QBUF, &buffer), "queue a buffer");
  }
  must(ioctl(video, VIDIOC_STREAMOFF, &type), "stop the stream");
  return codes;
}

static void take_reference(float mean[COLOURS * ACTIVE_PIXELS]) {
  usleep(48 * LINE_US);
  uint16_t *codes = take_lines(REFERENCE_LINES);
  for (int line = 0; line < REFERENCE_LINES; line++)
    for (int at = 0; at < COLOURS * ACTIVE_PIXELS; at++)
      mean[at] += codes[line * line_codes + COLOURS * FIRST_PIXEL + at] / (float)REFERENCE_LINES;
  free(codes);
}

static int srgb(float light) {
  light = fminf(fmaxf(light, 0), 1);
  return lroundf(255 * (light < 0.0031308f ? 12.92f * light : 1.055f * powf(light, 1 / 2.4f) - 0.055f));
}

int main(int argc, char **argv) {
  static float dark[COLOURS * ACTIVE_PIXELS], white[COLOURS * ACTIVE_PIXELS];
  int width = argc == 4 ? atoi(argv[2]) : 0, height = argc == 4 ? atoi(argv[3]) : 0;
  if (width < 1 || width > ACTIVE_PIXELS || height < 1) {
    fputs("usage: scan PICTURE.ppm WIDTH HEIGHT\n", stderr);
    return 2;
  }
  int chip = must(open("/dev/gpiochip0", O_RDWR), "/dev/gpiochip0");
  spi = must(open("/dev/spidev0.0", O_RDWR), "/dev/spidev0.0");
  video = must(open("/dev/video0", O_RDWR), "/dev/video0");
  int reset = output_line(chip, "RESET", 0), lamp = output_line(chip, "LAMP", 1), feed = output_line(chip, "FEED", 0);

  usleep(1000);
  set_line(reset, 1);
  usleep(50000);
  set_up_and_calibrate();
  map_buffers();
  set_line(lamp, 0);
  take_reference(dark);
  set_line(lamp, 1);
  take_reference(white);

  /* The first line was exposed before the page came, and each colour's row sees the page after the one before it. */
  set_line(feed, 1);
  uint16_t *codes = take_lines(1 + height + (COLOURS - 1) * ROW_GAP_LINES);
  FILE *picture = fopen(argv[1], "wb");
  must(picture ? 0 : -1, argv[1]);
  fprintf(picture, "P6\n%d %d\n255\n", width, height);
  int left = COLOURS * ((ACTIVE_PIXELS - width) / 2);
  for (int row = 0; row < height; row++)
    for (int at = left; at < left + COLOURS * width; at++) {
      int code = codes[(1 + row + at % COLOURS * ROW_GAP_LINES) * line_codes + COLOURS * FIRST_PIXEL + at];
      fputc(srgb((code - dark[at]) / (white[at] - dark[at])), picture);
    }
  return fclose(picture) != 0;
}
