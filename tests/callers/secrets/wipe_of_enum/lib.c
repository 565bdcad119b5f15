#include <stdlib.h>
#include <string.h>
enum kind { NONE, SECRET };
struct secret { unsigned char bytes[32]; };
struct key { enum kind kind; union { int id; struct secret secret; }; };
struct key *key_new(int fill) {
  struct key *key = malloc(sizeof *key);
  struct secret secret;
  memset(secret.bytes, fill, 32);
  *key = (struct key){ .kind = SECRET, .secret = secret };
  return key;
}
int key_first(const struct key *key) {
  switch (key->kind) {
  case NONE: return key->id;
  case SECRET: return key->secret.bytes[0];
  }
  return 0;
}
void key_free(struct key *key) {
  explicit_bzero(key, sizeof *key);
  free(key);
}
struct ring { int count; struct key keys[3]; };
void ring_free(struct ring *ring) {
  explicit_bzero(ring, sizeof *ring);
  free(ring);
}
