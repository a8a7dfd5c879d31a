#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
int n=__VERIFIER_nondet_int(); int *a=malloc(n*sizeof(int)); for(int i=0;i<n;i++) a[i]=0; free(a); return 0;
}
