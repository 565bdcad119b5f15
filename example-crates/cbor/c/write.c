#include <string.h>

#include "cbor.h"

/** Writes the first byte of an item, and then `argument` in `size` bytes. */
static int put(cbor_writer *writer, uint8_t first, uint64_t argument, size_t size) {
  if (writer->buffer.len - writer->used <= size) return CBOR_TOO_SHORT;
  writer->buffer.elt[writer->used++] = first;
  for (size_t i = size; i > 0; i--) writer->buffer.elt[writer->used++] = argument >> 8 * (i - 1);
  return CBOR_OK;
}

static int put_head(cbor_writer *writer, uint8_t major, uint64_t argument) {
  uint8_t high = major << 5;
  if (argument < 24) return put(writer, high | argument, 0, 0);
  if (argument <= UINT8_MAX) return put(writer, high | 24, argument, 1);
  if (argument <= UINT16_MAX) return put(writer, high | 25, argument, 2);
  if (argument <= UINT32_MAX) return put(writer, high | 26, argument, 4);
  return put(writer, high | 27, argument, 8);
}

static int put_string(cbor_writer *writer, uint8_t major, cbor_bytes string) {
  size_t start = writer->used;
  if (put_head(writer, major, string.len) != CBOR_OK ||
      writer->buffer.len - writer->used < string.len) {
    writer->used = start;
    return CBOR_TOO_SHORT;
  }
  memcpy(writer->buffer.elt + writer->used, string.elt, string.len);
  writer->used += string.len;
  return CBOR_OK;
}

static int put_float(cbor_writer *writer, cbor_float value) {
  if (value.width == CBOR_HALF) {
    return put(writer, 0xf9, value.as.half, 2);
  } else if (value.width == CBOR_SINGLE) {
    uint32_t bits;
    memcpy(&bits, &value.as.single, sizeof bits);
    return put(writer, 0xfa, bits, 4);
  } else {
    uint64_t bits;
    memcpy(&bits, &value.as.full, sizeof bits);
    return put(writer, 0xfb, bits, 8);
  }
}

int cbor_write(cbor_writer *writer, cbor_item item) {
  if (writer->used > writer->buffer.len) return CBOR_TOO_SHORT;
  switch (item.kind) {
  case CBOR_UNSIGNED: return put_head(writer, 0, item.Unsigned);
  case CBOR_NEGATIVE: return put_head(writer, 1, item.Negative);
  case CBOR_BYTES: return put_string(writer, 2, item.Bytes);
  case CBOR_TEXT: return put_string(writer, 3, item.Text);
  case CBOR_ARRAY: return put_head(writer, 4, item.Array);
  case CBOR_MAP: return put_head(writer, 5, item.Map);
  case CBOR_TAG: return put_head(writer, 6, item.Tag);
  case CBOR_SIMPLE:
    if (item.Simple >= 24 && item.Simple < 32) return CBOR_MALFORMED;
    return put_head(writer, 7, item.Simple);
  case CBOR_FLOAT: return put_float(writer, item.Float);
  case CBOR_BOOL: return put_head(writer, 7, 20 + item.Bool);
  case CBOR_BEGIN:
    if (item.Begin < CBOR_BYTE_CHUNKS || item.Begin > CBOR_PAIRS) return CBOR_MALFORMED;
    return put(writer, item.Begin << 5 | 31, 0, 0);
  case CBOR_NULL: return put_head(writer, 7, 22);
  case CBOR_UNDEFINED: return put_head(writer, 7, 23);
  default: return put(writer, 0xff, 0, 0);
  }
}
