#include <signal.h>
#include <stdint.h>
static volatile sig_atomic_t level = 0x00ff;
static struct { char name[3]; volatile uint16_t head; volatile uint64_t count; char data[9]; } ring = { .head = 0x00ff, .count = 0x00ff };
static struct { char tag; volatile int value; } slots[4] = { [2].value = 0x00ff };
void set_level(int value) { level = ring.head = ring.count = slots[2].value = value, slots[2].tag++; }
int get_level(unsigned which) { return which % 4 == 0 ? level : which % 4 == 1 ? ring.head : which % 4 == 2 ? ring.count : slots[2].value; }
