#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
int n=__VERIFIER_nondet_int(); int *a=malloc(n*sizeof(int)); if (n==3) for(;;); a[0]=1;
}
