/* Combines two numbers. */
typedef int (*operation)(int, int);

operation find(char sign);
#define find_sum() find('+')
