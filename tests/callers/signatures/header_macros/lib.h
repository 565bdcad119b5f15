#include <stddef.h>

#define VERSION "2.1"

typedef struct { int level; long total; } stream;

int open_(stream *s, int level, const char *version, int size);
const char *skip(const char *text, size_t count, const int *more);

#define open_at(s, level) open_((s), (level), VERSION, (int)sizeof(stream))
#define open_default(s) open_at(s, -1)
#define tail(text) skip(text, 1, NULL)
#define minor_version() skip(VERSION, 2, NULL)
