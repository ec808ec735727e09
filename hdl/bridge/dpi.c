/* The bridge for simulators with DPI-C, which call bridge.h directly. */
#include "twin.h"

void scantwin_log(const char *text) {
  fputs(text, stdout);
  fflush(stdout);
}
