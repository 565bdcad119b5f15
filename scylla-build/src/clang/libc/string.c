/* The string functions of the C library. */

#include <ctype.h>
#include <stddef.h>
#include <stdlib.h>

typedef unsigned char byte;

void *memcpy(void *to, const void *from, size_t size);
int memcmp(const void *left, const void *right, size_t size);

byte *memchr(const byte *memory, int wanted, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (memory[i] == (byte)wanted) return (byte *)memory + i;
    return NULL;
}

byte *memrchr(const byte *memory, int wanted, size_t size)
{
    for (size_t i = size; i > 0; i--)
        if (memory[i - 1] == (byte)wanted) return (byte *)memory + (i - 1);
    return NULL;
}

byte *memmem(const byte *memory, size_t size, const byte *wanted, size_t wanted_size)
{
    for (size_t i = 0; i + wanted_size <= size; i++)
        if (memcmp(memory + i, wanted, wanted_size) == 0) return (byte *)memory + i;
    return NULL;
}

size_t strlen(const byte *text)
{
    size_t length = 0;
    while (text[length] != 0) length++;
    return length;
}

size_t strnlen(const byte *text, size_t limit)
{
    size_t length = 0;
    while (length < limit && text[length] != 0) length++;
    return length;
}

int strcmp(const byte *left, const byte *right)
{
    size_t i = 0;
    while (left[i] != 0 && left[i] == right[i]) i++;
    return left[i] - right[i];
}

int strncmp(const byte *left, const byte *right, size_t limit)
{
    for (size_t i = 0; i < limit; i++)
        if (left[i] == 0 || left[i] != right[i]) return left[i] - right[i];
    return 0;
}

int strncasecmp(const byte *left, const byte *right, size_t limit)
{
    for (size_t i = 0; i < limit; i++) {
        int difference = tolower(left[i]) - tolower(right[i]);
        if (left[i] == 0 || difference != 0) return difference;
    }
    return 0;
}

int strcasecmp(const byte *left, const byte *right)
{
    return strncasecmp(left, right, strlen(left) + 1);
}

byte *stpcpy(byte *to, const byte *from)
{
    size_t length = strlen(from);
    memcpy(to, from, length + 1);
    return to + length;
}

byte *strcpy(byte *to, const byte *from)
{
    memcpy(to, from, strlen(from) + 1);
    return to;
}

byte *strncpy(byte *to, const byte *from, size_t size)
{
    size_t length = strnlen(from, size);
    memcpy(to, from, length);
    for (size_t i = length; i < size; i++) to[i] = 0;
    return to;
}

byte *strcat(byte *to, const byte *from)
{
    size_t end = strlen(to);
    memcpy(to + end, from, strlen(from) + 1);
    return to;
}

byte *strncat(byte *to, const byte *from, size_t limit)
{
    size_t end = strlen(to), length = strnlen(from, limit);
    memcpy(to + end, from, length);
    to[end + length] = 0;
    return to;
}

byte *strchr(const byte *text, int wanted)
{
    size_t i = 0;
    for (; text[i] != (byte)wanted; i++)
        if (text[i] == 0) return NULL;
    return (byte *)text + i;
}

byte *strrchr(const byte *text, int wanted)
{
    return memrchr(text, wanted, strlen(text) + 1);
}

byte *strstr(const byte *text, const byte *wanted)
{
    size_t length = strlen(wanted), i = 0;
    for (; strncmp(text + i, wanted, length) != 0; i++)
        if (text[i] == 0) return NULL;
    return (byte *)text + i;
}

static _Bool contains(const byte *set, byte wanted)
{
    for (size_t i = 0; set[i] != 0; i++)
        if (set[i] == wanted) return 1;
    return 0;
}

size_t strspn(const byte *text, const byte *accepted)
{
    size_t length = 0;
    while (contains(accepted, text[length])) length++;
    return length;
}

size_t strcspn(const byte *text, const byte *rejected)
{
    size_t length = 0;
    while (text[length] != 0 && !contains(rejected, text[length])) length++;
    return length;
}

byte *strpbrk(const byte *text, const byte *wanted)
{
    size_t skipped = strcspn(text, wanted);
    if (text[skipped] == 0) return NULL;
    return (byte *)text + skipped;
}

byte *strtok_r(byte *text, const byte *separators, byte **rest)
{
    if (text == NULL) text = *rest;
    size_t start = strspn(text, separators);
    size_t end = start + strcspn(text + start, separators);
    if (text[end] != 0) {
        text[end] = 0;
        *rest = text + end + 1;
    } else {
        *rest = text + end;
    }
    if (start == end) return NULL;
    return text + start;
}

byte *strtok(byte *text, const byte *separators)
{
    static byte *rest;
    return strtok_r(text, separators, &rest);
}

byte *strndup(const byte *text, size_t limit)
{
    size_t length = strnlen(text, limit);
    byte *copy = calloc(length + 1, 1);
    if (copy != NULL) memcpy(copy, text, length);
    return copy;
}

byte *strdup(const byte *text)
{
    return strndup(text, strlen(text));
}
