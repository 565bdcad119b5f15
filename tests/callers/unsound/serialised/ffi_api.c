// The module of this file must not take the place of the one that holds the guards.
int named_like_the_guards(void) { return 1; }
