#ifndef PORT_H
#define PORT_H
#ifndef __has_feature
#define __has_feature(x) 0
#endif
#ifdef __has_builtin
#define HAS(x) __has_builtin(x)
#else
#define HAS(x) 0
#endif
#if HAS(__builtin_rotateleft32)
#define ROTATE __builtin_rotateleft32
#define KIND 1
#elif __has_feature(address_sanitizer)
#error "not for this"
#else
#include "portable.h"
#endif
#endif
