/* A comment about the weak hook does not make this one weak. */
__attribute__((noinline)) int hook(void) { return 2; }
