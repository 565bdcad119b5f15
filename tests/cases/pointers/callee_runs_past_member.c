/* A callee is given the address of one member, and goes on into those after it. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct vector { uint32_t x, y, z; };
struct session { uint32_t id, sent, received; uint8_t key[4]; };

static uint32_t sum(const uint32_t *parts) { return parts[0] + parts[1] + parts[2]; }
static void clear(void *memory, size_t size) { memset(memory, 0, size); }

uint64_t run(uint32_t seed) {
  struct vector vector = {1, 2, seed};
  struct session session = {seed, 1, 2, {3}};
  clear(&session.sent, sizeof session - offsetof(struct session, sent));
  struct vector part = {seed, 4, 5};
  clear(&part.x, 4 * (seed % 4));
  return sum(&vector.x) + 16 * (part.y + part.z) + 256 * (session.id + session.received + session.key[0]);
}
