#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
int m=__VERIFIER_nondet_int(); int n=m/2; char *a=malloc(n); for(int i=0;;i++) a[i]=0;
}
