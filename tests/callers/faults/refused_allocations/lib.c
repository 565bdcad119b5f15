#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct table { uint32_t slots[1000]; };
struct buffer { unsigned char *data; size_t size; };
struct pair { uint16_t *left, *right; };
struct node { struct node *next; char payload[4000]; };

unsigned char *picture(unsigned width, unsigned height) {
  unsigned char *p = malloc((size_t)width * height);
  if (!p) return NULL;
  p[0] = 1;
  return p;
}

uint32_t *words(size_t count) {
  uint32_t *p = malloc(count * sizeof *p);
  if (!p) return p;
  p[0] = 1;
  return p;
}

/* Its signature has no room for null, but the C that calls it sees one. */
struct table *table_new(void) {
  struct table *table = calloc(1, sizeof *table);
  if (table) table->slots[0] = 1;
  return table;
}

int with_table(void) {
  struct table *table = table_new();
  if (table == NULL) return -1;
  int first = table->slots[0];
  free(table);
  return first;
}

static void *get(size_t size) { return malloc(size); }
static size_t granted;

static void *counting(void *memory, size_t size) {
  void *grown = realloc(memory, size);
  if (grown) granted += size;
  return grown;
}

static void *(*grow)(void *, size_t) = realloc;

void start_counting(void) { grow = counting; }
size_t bytes_granted(void) { return granted; }

int two_at_once(size_t count) {
  uint64_t *a = get(16), *b = get(count * sizeof *b);
  int result = -1;
  if (a != NULL && b != NULL) result = a[0] = b[count - 1] = 7;
  free(a);
  free(b);
  return result;
}

int aligned(size_t size) {
  void *first;
  if (posix_memalign(&first, 64, 64) != 0) return -2;
  char *second = aligned_alloc(64, size);
  int result = second ? 0 : -1;
  free(first);
  free(second);
  return result;
}

int copy_length(const char *text) {
  char *copy = strdup(text);
  if (!copy) return -1;
  int length = strlen(copy);
  free(copy);
  return length;
}

int reserve(struct buffer *buffer, size_t size) {
  unsigned char *data = grow(buffer->data, size);
  if (!data) return -1;
  if (buffer->size == 0) data[0] = 42;
  buffer->data = data;
  buffer->size = size;
  return 0;
}

void buffer_free(struct buffer *buffer) {
  if (buffer->data) free(buffer->data);
}

int reserve_or_lose(struct pair *pair, size_t count) {
  pair->left = realloc(pair->left, count * 2);
  return pair->left ? 0 : -1;
}

int stored_first(struct pair *pair, size_t count) {
  uint16_t *right;
  pair->right = right = malloc(count * 2);
  if (!right) return -1;
  right[0] = 5;
  return 0;
}

void pair_free(struct pair *pair) { free(pair->left), free(pair->right); }

int list_length(int wanted) {
  struct node *head = NULL;
  int length = 0;
  for (; length < wanted; length++) {
    struct node *node = malloc(sizeof *node);
    if (!node) break;
    node->next = head;
    head = node;
  }
  while (head) {
    struct node *next = head->next;
    free(head);
    head = next;
  }
  return length;
}

static int by_tens(const void *left, const void *right) { return *(const int *)left / 10 - *(const int *)right / 10; }

void sort(int *items, size_t count) { qsort(items, count, sizeof *items, by_tens); }
