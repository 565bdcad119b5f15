#pragma once

int *__errno_location(void);
#define errno (*__errno_location())

#ifdef __wasi__
#define ENOMEM 48
#define EINVAL 28
#define EDOM 18
#define ERANGE 68
#else
#define ENOMEM 12
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
#endif
