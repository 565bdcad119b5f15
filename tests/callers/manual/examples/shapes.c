#include <stdint.h>

enum kind { CIRCLE, RECT };
struct rect { uint32_t width, height; };
struct shape { enum kind kind; union { uint32_t radius; struct rect rect; }; };

uint32_t area(const struct shape *s) {
  switch (s->kind) {
  case CIRCLE: return 3 * s->radius;
  case RECT: return s->rect.width * s->rect.height;
  }
}

struct shape circle(uint32_t radius) { return (struct shape){ .kind = CIRCLE, .radius = radius }; }
struct shape square(uint32_t side) { return (struct shape){ .kind = RECT, .rect = { side, side } }; }
