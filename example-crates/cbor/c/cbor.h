/* Reads and writes CBOR (RFC 8949) one item at a time, without allocating. */
#ifndef CBOR_H
#define CBOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CBOR_OK 0
/** The input ends inside an item, or the output has no room for it. */
#define CBOR_TOO_SHORT 1
#define CBOR_MALFORMED 2

typedef struct {
  uint8_t *elt;
  size_t len;
} cbor_bytes;

enum cbor_width { CBOR_HALF, CBOR_SINGLE, CBOR_DOUBLE };

/** A float at the width that it is encoded with. C has no half float, so that one is its bits. */
typedef struct {
  enum cbor_width width;
  union {
    uint16_t half;
    float single;
    double full;
  } as;
} cbor_float;

/* What can have an indefinite length, by its major type. */
#define CBOR_BYTE_CHUNKS 2u
#define CBOR_TEXT_CHUNKS 3u
#define CBOR_ELEMENTS 4u
#define CBOR_PAIRS 5u

enum cbor_kind {
  CBOR_UNSIGNED,
  CBOR_NEGATIVE,
  CBOR_BYTES,
  CBOR_TEXT,
  CBOR_ARRAY,
  CBOR_MAP,
  CBOR_TAG,
  CBOR_SIMPLE,
  CBOR_FLOAT,
  CBOR_BOOL,
  CBOR_BEGIN,
  CBOR_NULL,
  CBOR_UNDEFINED,
  CBOR_BREAK
};

/** A value, or the head of an array, map or tag whose contents are the items that follow. */
typedef struct {
  enum cbor_kind kind;
  union {
    uint64_t Unsigned;
    /** Minus one, minus this. */
    uint64_t Negative;
    cbor_bytes Bytes;
    cbor_bytes Text;
    /** The number of elements. */
    uint64_t Array;
    /** The number of pairs. */
    uint64_t Map;
    uint64_t Tag;
    uint8_t Simple;
    cbor_float Float;
    bool Bool;
    /** The major type of something whose contents go on until a `Break`. */
    unsigned Begin;
  };
} cbor_item;

typedef struct {
  /** What has not been read yet. */
  cbor_bytes rest;
} cbor_reader;

typedef struct {
  cbor_bytes buffer;
  /** How many bytes of `buffer` have been written. */
  size_t used;
} cbor_writer;

/** Reads the next item. After an error, neither `reader` nor `item` has changed. */
int cbor_read(cbor_reader *reader, cbor_item *item);

/** Appends an item, with the shortest head that it can have. After an error, nothing has changed. */
int cbor_write(cbor_writer *writer, cbor_item item);

#endif
