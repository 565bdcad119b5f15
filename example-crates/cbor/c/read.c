#include <string.h>

#include "cbor.h"

enum { INDEFINITE = 31 };

static cbor_bytes after(cbor_bytes bytes, size_t count) {
  return (cbor_bytes){bytes.elt + count, bytes.len - count};
}

static cbor_float float_from_bits(uint64_t bits, size_t size) {
  if (size == 2) return (cbor_float){CBOR_HALF, {.half = bits}};
  if (size == 4) {
    uint32_t narrow = bits;
    float single;
    memcpy(&single, &narrow, sizeof single);
    return (cbor_float){CBOR_SINGLE, {.single = single}};
  }
  double full;
  memcpy(&full, &bits, sizeof full);
  return (cbor_float){CBOR_DOUBLE, {.full = full}};
}

/** Major type 7, whose argument took `size` more bytes. */
static cbor_item special(uint64_t argument, size_t size) {
  if (size > 1) return (cbor_item){CBOR_FLOAT, .Float = float_from_bits(argument, size)};
  switch (argument) {
  case 20:
  case 21: return (cbor_item){CBOR_BOOL, .Bool = argument == 21};
  case 22: return (cbor_item){CBOR_NULL};
  case 23: return (cbor_item){CBOR_UNDEFINED};
  default: return (cbor_item){CBOR_SIMPLE, .Simple = argument};
  }
}

int cbor_read(cbor_reader *reader, cbor_item *item) {
  if (reader->rest.len == 0) return CBOR_TOO_SHORT;
  uint8_t major = reader->rest.elt[0] >> 5;
  uint8_t info = reader->rest.elt[0] & 31;
  cbor_bytes rest = after(reader->rest, 1);

  if (info == INDEFINITE && major == 7) {
    item->kind = CBOR_BREAK;
  } else if (info == INDEFINITE && major >= CBOR_BYTE_CHUNKS && major <= CBOR_PAIRS) {
    item->kind = CBOR_BEGIN;
    item->Begin = major;
  } else if (info > 27) {
    return CBOR_MALFORMED;
  } else {
    size_t size = info < 24 ? 0 : (size_t)1 << (info - 24);
    if (rest.len < size) return CBOR_TOO_SHORT;
    uint64_t argument = size == 0 ? info : 0;
    for (size_t i = 0; i < size; i++) argument = argument << 8 | rest.elt[i];
    rest = after(rest, size);

    cbor_bytes string = {rest.elt, 0};
    if (major == 2 || major == 3) {
      if (rest.len < argument) return CBOR_TOO_SHORT;
      string.len = argument;
      rest = after(rest, string.len);
    }
    if (major == 7 && size == 1 && argument < 32) return CBOR_MALFORMED;

    switch (major) {
    case 0: *item = (cbor_item){CBOR_UNSIGNED, .Unsigned = argument}; break;
    case 1: *item = (cbor_item){CBOR_NEGATIVE, .Negative = argument}; break;
    case 2: *item = (cbor_item){CBOR_BYTES, .Bytes = string}; break;
    case 3: *item = (cbor_item){CBOR_TEXT, .Text = string}; break;
    case 4: *item = (cbor_item){CBOR_ARRAY, .Array = argument}; break;
    case 5: *item = (cbor_item){CBOR_MAP, .Map = argument}; break;
    case 6: *item = (cbor_item){CBOR_TAG, .Tag = argument}; break;
    default: *item = special(argument, size);
    }
  }
  reader->rest = rest;
  return CBOR_OK;
}
