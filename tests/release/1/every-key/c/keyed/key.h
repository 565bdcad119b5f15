#define KEY 7
