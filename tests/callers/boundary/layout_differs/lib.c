struct flags { int small : 2; };
int in_c(void) { return (struct flags){-1}.small; }
int in_rust(void) { return (struct flags){-1}.small; }
