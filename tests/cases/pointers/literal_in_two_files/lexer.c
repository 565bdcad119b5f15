#include "lexer.h"

long remaining(const struct lexer *lexer, const char *at) { return lexer->end - at; }
int is_start(const struct lexer *lexer, const char *at) { return lexer->start == at; }
