/* The twin of stream.rs. */
#include <stdlib.h>
#include "data.h"

#ifdef SMALL_BUFFERS
#define BUFFER 64
#else
#define BUFFER 8192
#endif

#ifdef BZIP2
#include "bzlib.h"
#define STREAM_END BZ_STREAM_END
typedef bz_stream stream;
static int start(stream *s, int packing, int level) {
  return packing ? BZ2_bzCompressInit(s, level, 0, 0) : BZ2_bzDecompressInit(s, 0, 0);
}
static int step(stream *s, int packing) {
  return packing ? BZ2_bzCompress(s, s->avail_in ? BZ_RUN : BZ_FINISH) : BZ2_bzDecompress(s);
}
static int end(stream *s, int packing) { return packing ? BZ2_bzCompressEnd(s) : BZ2_bzDecompressEnd(s); }
#else
#include "zlib.h"
#define STREAM_END Z_STREAM_END
typedef z_stream stream;
static int start(stream *s, int packing, int level) { return packing ? deflateInit(s, level) : inflateInit(s); }
static int step(stream *s, int packing) {
  return packing ? deflate(s, s->avail_in ? Z_NO_FLUSH : Z_FINISH) : inflate(s, Z_NO_FLUSH);
}
static int end(stream *s, int packing) { return packing ? deflateEnd(s) : inflateEnd(s); }
#endif

static size_t pump(int packing, int level, uint8_t *in, size_t len, uint8_t *out) {
  stream s = {0};
  if (start(&s, packing, level)) abort();
  size_t read = 0, written = 0;
  for (int status = 0; status != STREAM_END;) {
    unsigned count = len - read < BUFFER ? len - read : BUFFER;
    s.next_in = (void *)(in + read), s.avail_in = count;
    s.next_out = (void *)(out + written), s.avail_out = BUFFER;
    status = step(&s, packing);
    if (status < 0) abort();
    read += count - s.avail_in, written += BUFFER - s.avail_out;
  }
  if (end(&s, packing)) abort();
  return written;
}

uint64_t run(uint32_t seed) {
  static const int levels[] = {1, 3, 6, 9};
  size_t len = 200000 + seed;
  uint8_t *plain = malloc(len), *packed = calloc(len + BUFFER, 1), *restored = calloc(len + BUFFER, 1);
  fill_text(plain, len, seed);
  size_t packed_len = pump(1, levels[seed % 4], plain, len, packed);
  uint64_t digest = fold(0, restored, pump(0, 0, packed, packed_len, restored));
#if defined BZIP2 || !defined PORT
  digest = fold(digest, packed, packed_len);
#endif
  free(restored);
  free(packed);
  free(plain);
  return digest;
}
