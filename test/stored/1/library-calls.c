#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  int n = 0, cleared;
  memset(&cleared, 0, sizeof cleared);
  scanf("%d", &n);
  for (int left = n + cleared; left > 0; left--)
    if (getchar() == EOF) break;
  for (int delay = rand(); delay > 0; delay--);
}
