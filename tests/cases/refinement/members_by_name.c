/* Members of unions whose names are taken, that share their bytes, or whose address counts. */
#include <stdint.h>

typedef union { struct { uint8_t r, g, b, a; } rgba; uint32_t v; int32_t into; float type; } pixel;
typedef union { uint64_t clone; double d; uint16_t halves[4]; uint8_t few[3]; struct { int32_t low, high; }; } wide;
struct image { pixel pixels[4]; wide extra; };

static void bump(uint32_t *word) { *word += 0x01020304; }

uint64_t run(uint32_t seed) {
  struct image image;
  pixel px;
  px.v = seed * 2654435761u;
  for (int i = 0; i < 4; i++) image.pixels[i].v = px.v >> i;
  image.pixels[px.rgba.r & 3].rgba.g = image.pixels[image.pixels[0].rgba.b & 3].rgba.a;
  image.pixels[image.pixels[1].rgba.r & 3].rgba.r ^= px.rgba.g++;
  bump(&px.v);
  px.into /= -3;
  union { uint32_t words[2]; uint8_t first; } pair = {{seed, seed >> 1}};
  pair.words[pair.words[0] & 1] = 7;
  uint64_t digest = px.v + pair.first + pair.words[1];
  px.type = (float)seed * 0.5f;
  image.extra.d = px.type + 1.0;
  image.extra.halves[image.extra.halves[3] & 3] += image.extra.few[seed % 3] + 1;
  image.extra.low = image.extra.high / -7;
  for (int i = 0; i < 4; i++) digest = digest * 31 + image.pixels[i].v;
  return digest * 31 + image.extra.clone + px.rgba.b;
}
