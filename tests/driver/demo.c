/* The C side of the demo: compresses the named file to the standard output. */
#include <stdio.h>
#include <stdlib.h>

int BZ2_bzBuffToBuffCompress(char *, unsigned *, char *, unsigned, int, int, int);

void bz_internal_error(int code) { exit(code); }

int main(int count, char **arguments)
{
    static char plain[1 << 20], packed[1 << 20];
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file) return 1;
    unsigned size = fread(plain, 1, sizeof plain, file), written = sizeof packed;
    if (BZ2_bzBuffToBuffCompress(packed, &written, plain, size, 9, 0, 0) != 0) return 1;
    return fwrite(packed, 1, written, stdout) != written;
}
