int scale(int value) { return value + 1; }
int scale_new(int value) __asm__("scale_v2");
int scale_new(int value) { return value * 2; }

int level;

inline int hook(void) { return 2; }
extern int hook(void);

inline int step(void) { return 2; }
extern int step(void);
