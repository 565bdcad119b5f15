#define SEPARATOR ' '
