/* Prints run(seed) for each seed below argv[1], as driver.rs does for the translation. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

uint64_t run(uint32_t seed);

#ifdef CPU_MICROSECONDS
#include <signal.h>
#include <sys/time.h>

static void give_up(int signal_number) { _Exit(TOO_SLOW); }

/* Processor time, so that a busy machine skips no more programs than an idle one. */
static void limit_time(void) {
  signal(SIGVTALRM, give_up);
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = CPU_MICROSECONDS}, NULL);
}
#else
static void limit_time(void) {}
#endif

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  limit_time();
  uint32_t seeds = (uint32_t)strtoul(argv[1], NULL, 10);
  for (uint32_t seed = 0; seed < seeds; seed++) printf("\n#result %" PRIu64 "\n", run(seed));
  return 0;
}
