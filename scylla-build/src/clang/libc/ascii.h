/* What C reads in a number is the same in every locale. */

static int lower_case(int c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
