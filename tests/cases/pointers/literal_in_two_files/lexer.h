struct lexer { const char *start, *end; };

long remaining(const struct lexer *lexer, const char *at);
int is_start(const struct lexer *lexer, const char *at);
