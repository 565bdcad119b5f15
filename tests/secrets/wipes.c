/* Each public function copies a key, uses the copy, and clears it just before it dies. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define KEY_BYTES 256

struct context {
  uint64_t uses;
  uint8_t key[KEY_BYTES];
};

static void *(*const volatile set_memory)(void *, int, size_t) = memset;

static void by_volatile(void *data, size_t size) {
  volatile uint8_t *bytes = data;
  while (size--) *bytes++ = 0;
}

static void by_pointer(void *data, size_t size) { set_memory(data, 0, size); }

static void by_local_pointer(void *data, size_t size) {
  void *(*volatile const set)(void *, int, size_t) = memset;
  (*set)(data, 0, size);
}

static void by_bare_barrier(void *data, size_t size) {
  memset(data, 0, size);
  __asm__ __volatile__("" ::: "memory");
}

static void by_barrier(void *data, size_t size) {
  memset(data, 0, size);
  __asm__ __volatile__("" : : "r"(data) : "memory");
}

/* The indices are unknown, so the optimiser has to make the copy. */
static uint8_t use(uint8_t *copy, const uint8_t *key, size_t at) {
  memcpy(copy, key, KEY_BYTES);
  copy[at % KEY_BYTES] ^= 1;
  return copy[key[at] % KEY_BYTES];
}

#define IN_EACH_PLACE(name, wipe)                                   \
  uint8_t array_##name(const uint8_t *key, size_t at) {             \
    uint8_t copy[KEY_BYTES], result = use(copy, key, at);           \
    wipe(copy, sizeof copy);                                        \
    return result;                                                  \
  }                                                                 \
  uint8_t struct_##name(const uint8_t *key, size_t at) {            \
    struct context context = {1};                                   \
    uint8_t result = use(context.key, key, at);                     \
    wipe(&context, sizeof context);                                 \
    return result;                                                  \
  }                                                                 \
  uint8_t heap_##name(const uint8_t *key, size_t at) {              \
    uint8_t *copy = malloc(KEY_BYTES), result = use(copy, key, at); \
    wipe(copy, KEY_BYTES);                                          \
    free(copy);                                                     \
    return result;                                                  \
  }

/* An optimiser may remove this one, in C as in Rust. */
#define by_memset(data, size) memset(data, 0, size)

IN_EACH_PLACE(memset, by_memset)
IN_EACH_PLACE(volatile, by_volatile)
IN_EACH_PLACE(pointer, by_pointer)
IN_EACH_PLACE(local_pointer, by_local_pointer)
IN_EACH_PLACE(bare_barrier, by_bare_barrier)
IN_EACH_PLACE(barrier, by_barrier)
IN_EACH_PLACE(bzero, explicit_bzero)
