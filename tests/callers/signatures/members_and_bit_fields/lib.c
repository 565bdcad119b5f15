#include <stdint.h>

typedef union {
  struct { float x, y, z; };
  float v[3];
} vec3;
float dot(const vec3 *a, const vec3 *b) { return a->x * b->v[0] + a->v[1] * b->y + a->z * b->z; }

typedef struct { unsigned ver : 4, ihl : 4; } hdr;
int version(const hdr *h) { return h->ver; }
int header_length(const hdr *h) { return h->ihl; }

typedef struct {
  int delta : 5;
  _Bool on : 1;
  unsigned : 3;
  uint64_t wide : 41;
  signed char len : 3;
  unsigned clone : 2, set_on : 1, type : 2;
} flags;
flags make_flags(void) { return (flags){ -3, 1, 0x10203040506, -4, 2, 1, 3 }; }
int is_as_made(flags f) {
  return f.delta == -3 && f.on && f.wide == 0x10203040506 && f.len == -4 && f.clone == 2 && f.set_on && f.type == 3;
}

typedef struct {
  int serial;
  union {
    uint32_t raw;
    struct { uint32_t low : 12, high : 20; } parts;
    struct { uint8_t first, rest[3]; };
  };
  union { double price, weight; };
  char unit;
} reg;
void reg_set(reg *r, unsigned low, unsigned high) { r->parts.low = low; r->parts.high = high; r->price = 2.5; }
uint32_t reg_raw(const reg *r) { return r->raw; }
unsigned reg_high(const reg *r) { return r->parts.high; }

typedef struct __attribute__((packed)) { uint8_t kind; uint32_t length; } frame;
uint32_t grow(frame *f) { return ++f->length; }
