/* Each name here reaches the definition in b.c that a linker would choose. */
#include <stdint.h>

int scale(int value) __asm__("scale_v2");
__attribute__((weak)) int level = 5;
__attribute__((weak)) int hook(void) { return 1; }
extern inline __attribute__((gnu_inline)) int step(void) { return 1; }

uint64_t run(uint32_t seed)
{
    int (*volatile stepper)(void) = step;
    return scale(seed % 7) * 1000 + level * 100 + hook() * 10 + stepper();
}
