/* The functions that lowering knows. Those that give a `_Bool` are constants, and the branch of an
 * `if` that they rule out is never translated. */

#pragma once
#include <stdarg.h>
#include <stddef.h>

_Bool __scylla_is_glibc(void);
/* WASI's is one too. */
_Bool __scylla_is_musl(void);
_Bool __scylla_is_microsoft(void);
/* Whether C that is linked with the translation may have set a locale. */
_Bool __scylla_shares_locale(void);
_Bool __scylla_can_describe_errno(void);

/* Steps over arguments of any type. */
void __scylla_skip(va_list arguments, size_t count);

/* Does nothing if nothing reads `errno`. */
void __scylla_set_errno(int code);

/* Mini-C's `Runtime` describes these. */
int __scylla_errno(void);
void __scylla_queue(unsigned char byte);
unsigned char __scylla_error_byte(int code, size_t position);
unsigned char __scylla_decimal_point(size_t position);
int __scylla_converted_byte(unsigned char letter, unsigned flags, int width, int precision, unsigned long long integer,
                            double number, size_t position);
