/* Consistent Overhead Byte Stuffing, which frees the byte 0 to mark the end of a packet. */

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LONGEST_RUN 254

/** Writes `packet` without zeros into `frame`, and returns the length of that. */
size_t encode(uint8_t *frame, size_t capacity, const uint8_t *packet, size_t length) {
  assert(capacity > length + length / LONGEST_RUN);
  uint8_t *out = frame;
  for (;;) {
    size_t most = length < LONGEST_RUN ? length : LONGEST_RUN;
    const uint8_t *zero = memchr(packet, 0, most);
    size_t run = zero ? (size_t)(zero - packet) : most;
    *out++ = (uint8_t)(run + 1);
    memcpy(out, packet, run);
    out += run;
    if (!zero && run == length) return (size_t)(out - frame);
    // The zero itself is implied by a run that is short.
    if (zero) run++;
    packet += run;
    length -= run;
  }
}
