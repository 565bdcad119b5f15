static const char *far(void) { return __FILE__; }
