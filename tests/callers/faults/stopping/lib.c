#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int save_all(void);

static void die(const char *why) {
  fprintf(stderr, "fatal: %s\n", why);
  exit(1);
}

void finish(int status) { exit(status); }

int stop(int how) {
  switch (how) {
  case 0:
    printf("total %d", 10);
    exit(0);
  case 1:
    die(how ? "too many" : "too few");
  case 2:
    fprintf(stderr, "saved %s\n", save_all() ? "everything" : "nothing");
    exit(save_all() + 1);
  case 3:
    _Exit(300);
  case 4:
    quick_exit(4);
  case 5:
    errno = ENOENT;
    perror("open");
    fprintf(stderr, "%s, %#x\n", strerror(EINVAL), 255);
    exit(EXIT_FAILURE);
  case 6: {
    fprintf(stderr, "step %d, ", how++);
    fprintf(stderr, "step %d, saved %d\n", how, save_all());
    abort();
  }
  case 7:
    fprintf(stderr, "%s at %04x\n", save_all() ? "lost" : "found", how);
    abort();
  case 8:
    printf("result %d\n", how);
    fflush(stdout);
    abort();
  default:
    fprintf(stderr, "saved %d\n", save_all());
    assert(!"unknown");
    return 0;
  }
}
