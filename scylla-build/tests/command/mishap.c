// Preloaded into the command, to make something go wrong at an exact moment.
//
// MISHAP is `kill`, `fail`, or a shell command to run. It strikes before the call that MISHAP_AT
// counts to, of those that change a file; 0 is when libclang is loaded.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

__attribute__((constructor)) static void spare_children(void) { unsetenv("LD_PRELOAD"); }

static int fails(int moment) {
  static int has_struck;
  const char *mishap = getenv("MISHAP");
  if (has_struck || moment != atoi(getenv("MISHAP_AT"))) return 0;
  has_struck = 1;
  fputs("the mishap has struck\n", stderr);
  if (!strcmp(mishap, "kill")) raise(SIGKILL);
  if (strcmp(mishap, "fail")) return system(mishap);
  errno = ENOSPC;
  return 1;
}

static int calls;

int fsync(int file) { return fails(++calls) ? -1 : REAL(fsync)(file); }
int unlink(const char *path) { return fails(++calls) ? -1 : REAL(unlink)(path); }
int rename(const char *from, const char *to) { return fails(++calls) ? -1 : REAL(rename)(from, to); }

void *dlopen(const char *path, int mode) {
  if (path && strstr(path, "libclang")) fails(0);
  return REAL(dlopen)(path, mode);
}
