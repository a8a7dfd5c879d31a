#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
int n=__VERIFIER_nondet_int(); if(n<1) n=1; char *a=alloca(n); a[n-1]=0; char*p=a; while(*p) p++;
}
