typedef int line[3] __attribute__((aligned(512)));
line by_typedef = {1};
extern int inherited[3] __attribute__((aligned(256)));
int inherited[3] = {2};
