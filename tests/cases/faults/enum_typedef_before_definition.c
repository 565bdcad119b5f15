/* A header names an enum with a typedef before the enum is defined, as GCC and clang allow. */
#include <stdint.h>

typedef enum mode mode;
enum mode { SLOW, FAST };
struct job {
  mode how;
  uint32_t size;
};

static uint64_t plain(uint32_t seed) {
  struct job job = {seed & 1, seed};
  return job.how == FAST ? job.size : job.size * 4u;
}

enum wide;
typedef enum wide *wide_pointer;
static int64_t read_wide(wide_pointer);
enum wide { LOW = -5, HIGH = 1LL << 40 };
static int64_t read_wide(wide_pointer p) { return p[1]; }

enum never_defined;
static int is_set(enum never_defined *p) { return p != 0; }

static uint64_t others(uint32_t seed) {
  enum wide values[2] = {LOW, seed & 1 ? LOW : HIGH};
  return read_wide(values) + sizeof(mode) + is_set(0) + _Generic((mode)0, enum mode: 7, default: 9);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
