/* C that is given the address of a member can get from there to the struct around it. */
#include <stddef.h>
#include <stdint.h>

struct owner { uint8_t before[3]; uint16_t member; uint64_t after; };
struct tagged { uint8_t kind; uint32_t payload; };

static struct owner *c_owner_of(void *member) {
  return (struct owner *)((char *)member - offsetof(struct owner, member));
}

uint64_t c_visit(uint16_t *member) {
  struct owner *whole = c_owner_of(member);
  whole->after ^= whole->before[1]++;
  return *member += 3;
}

uint32_t c_payload(const uint8_t *kind) { return ((const struct tagged *)kind)->payload + *kind; }

static uint64_t relay(uint16_t *member) { return c_visit(member); }

uint64_t run(uint32_t seed) {
  struct owner direct = {{1, seed}, 2, 3}, relayed = {{4, 5}, seed, 6};
  struct tagged first = {7, seed};
  uint64_t sum = c_visit(&direct.member) + relay(&relayed.member) + c_payload(&first.kind);
  return sum + 31 * direct.after + 61 * relayed.after + direct.before[1];
}
