/* The board's devices, in a listing of /dev. */
#include "shim.h"
#include <dirent.h>
#include <glob.h>
#include <sys/stat.h>

/* The listing of /dev that this thread is reading, and the device that it gives next once the real entries have ended. */
static __thread DIR *listing;
static __thread enum device next_device;

static int is_dev(const char *path) {
  char resolved[PATH_MAX];
  int saved = errno;
  int found = path_of(SPI)[0] && NEXT(realpath)(path, resolved) && strcmp(resolved, "/dev") == 0;
  errno = saved;
  return found;
}

DIR *opendir(const char *path) {
  DIR *folder = NEXT(opendir)(path);
  if (folder && is_dev(path)) {
    listing = folder;
    next_device = SPI;
  }
  return folder;
}

int closedir(DIR *folder) {
  if (folder == listing) listing = NULL;
  return NEXT(closedir)(folder);
}

/* A device that the machine has too is in the listing already. */
static const char *next_name(void) {
  int saved = errno;
  const char *name = NULL;
  while (!name && next_device <= VIDEO) {
    const char *path = path_of(next_device++);
    if (strncmp(path, "/dev/", 5) == 0 && !strchr(path + 5, '/') && NEXT(access)(path, F_OK) != 0) name = path + 5;
  }
  errno = saved;
  return name;
}

/* scandir and glob read folders inside the C library, so they are given our readdir. */
#define LISTING_FAMILY(bits)                                                                                       \
  struct dirent##bits *readdir##bits(DIR *folder) {                                                                \
    static __thread struct dirent##bits added;                                                                     \
    struct dirent##bits *entry = NEXT(readdir##bits)(folder);                                                      \
    const char *name = entry || folder != listing ? NULL : next_name();                                            \
    if (!name) return entry;                                                                                       \
    added = (struct dirent##bits){.d_ino = INT32_MAX - next_device, .d_reclen = sizeof added, .d_type = DT_CHR};   \
    snprintf(added.d_name, sizeof added.d_name, "%s", name);                                                       \
    return &added;                                                                                                 \
  }                                                                                                                \
                                                                                                                   \
  int scandir##bits(const char *path, struct dirent##bits ***found, int (*keeps)(const struct dirent##bits *),     \
                    int (*order)(const struct dirent##bits **, const struct dirent##bits **)) {                    \
    int count = NEXT(scandir##bits)(path, found, keeps, order);                                                    \
    if (count < 0 || !is_dev(path)) return count;                                                                  \
    next_device = SPI;                                                                                             \
    for (const char *name; (name = next_name());) {                                                                \
      struct dirent##bits entry = {.d_ino = INT32_MAX - next_device, .d_reclen = sizeof entry, .d_type = DT_CHR};  \
      snprintf(entry.d_name, sizeof entry.d_name, "%s", name);                                                     \
      if (keeps && !keeps(&entry)) continue;                                                                       \
      struct dirent##bits **longer = realloc(*found, (size_t)(count + 1) * sizeof *longer);                        \
      if (longer) *found = longer;                                                                                 \
      if (!longer || !(longer[count] = malloc(sizeof entry))) break;                                               \
      *longer[count++] = entry;                                                                                    \
    }                                                                                                              \
    if (order && count > 0) qsort(*found, (size_t)count, sizeof **found, (int (*)(const void *, const void *))order); \
    return count;                                                                                                  \
  }                                                                                                                \
                                                                                                                   \
  int glob##bits(const char *pattern, int flags, int (*on_error)(const char *, int), glob##bits##_t *found) {      \
    if (strncmp(pattern, "/dev/", 5) == 0 && !(flags & GLOB_ALTDIRFUNC)) {                                         \
      flags |= GLOB_ALTDIRFUNC;                                                                                    \
      found->gl_opendir = (void *)opendir;                                                                         \
      found->gl_readdir = (void *)readdir##bits;                                                                   \
      found->gl_closedir = (void *)closedir;                                                                       \
      found->gl_stat = stat##bits;                                                                                 \
      found->gl_lstat = lstat##bits;                                                                               \
    }                                                                                                              \
    return NEXT(glob##bits)(pattern, flags, on_error, found);                                                      \
  }
LISTING_FAMILY()
LISTING_FAMILY(64)
