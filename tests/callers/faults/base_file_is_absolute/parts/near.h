static const char *near(void) { return __FILE__; }
