// Random programs on lists, trees, arrays, strings and structures. They have no input, and all their integers are small.
// Many make an invalid access, and some never end.
import fc from "fast-check";
import { form } from "./c-programs.ts";

export const OBSERVED = [
  ..."i j g a[0] a[3] s[0] s[2] x.first y.second !p !t".split(" "),
  "p == q",
  "q ? q->value : 5",
  "p && p->next ? p->next->value : 5",
  "p && p->next == r",
  "t && t->left",
];

const PRELUDE = `
#include <stdlib.h>
#include <string.h>
typedef struct node { int value; struct node *next; } node;
typedef struct tree { struct tree *left, *right; int key; } tree;
struct pair { int first; node *list; int second; };
static int g;
static node *cons(int value, node *next) { node *n = malloc(sizeof *n); n->value = value; n->next = next; return n; }
static node *build(int n) { node *l = 0; while (n-- > 0) l = cons(n, l); return l; }
static int length(node *l) { FUEL; return l ? (1 + length(l->next)) % 4 : 0; }
static node *append(node *l, node *m) { FUEL; if (!l) return m; node *rest = append(l->next, m); l->next = rest; return l; }
static node *copy(node *l) { FUEL; if (!l) return 0; g = (g + 1) % 4; return cons(l->value, copy(l->next)); }
static void drop(node *l) { FUEL; if (l) { drop(l->next); free(l); } }
static node *reverse(node *l) { node *d = 0; while (l) { FUEL; node *n = l->next; l->next = d; d = l; l = n; } return d; }
static tree *insert(tree *t, int key) {
  if (!t) { t = calloc(1, sizeof *t); t->key = key; return t; }
  tree *below = insert(key < t->key ? t->left : t->right, key);
  if (key < t->key) t->left = below; else t->right = below;
  return t;
}
static void count(int n, int *into) { if (n > 0) { int own = 0; count(n - 1, &own); *into = (own + 1) % 4; } }
static struct pair swapped(struct pair z) { int first = z.first; z.first = z.second; z.second = first; return z; }
`;

const list = fc.constantFrom("p", "q", "r", "x.list");
const small = fc.constantFrom("0", "1", "2", "3", "i", "j", "g");
const cell = fc.oneof(
  fc.constantFrom("i", "j", "x.first", "y.second", "*w"),
  form("#[#]", fc.constantFrom("a", "v", "s"), small),
);
const value = fc.oneof(small, cell, form("(# # #) & 3", cell, fc.constantFrom(..."+ ^ | & << >>".split(" ")), small));
const condition = fc.oneof(list, form("# == #", list, list), form("# < #", cell, small), cell);

const simple = fc.oneof(
  form("# = #;", cell, value),
  form("# = #;", cell, value),
  form("# = #;", list, fc.oneof(list, fc.constant("0"))),
  form("# = cons(#, #);", list, small, list),
  form("r = build(#); # = r;", small, list),
  form("r = #(#); # = r;", fc.constantFrom("reverse", "copy"), list, list),
  form("p = append(#, #);", list, list),
  form("i = length(#);", list),
  form("r = #; if (r) r->next = #;", list, list),
  form("r = #; if (r) r->value = #;", list, value),
  form("r = #; if (r) # = r->next;", list, list),
  form("r = #; if (r) j = r->value;", list),
  form("r = #; while (r && r->value != #) { FUEL; r = r->next; }", list, small),
  form("r = #; while (r && r->next) { FUEL; r = r->next; }", list),
  form("for (r = #; r; r = r->next) { FUEL; r->value = #; }", list, small),
  fc.constantFrom(
    "if (p) { r = p; p = p->next; free(r); r = 0; }",
    "drop(q); q = 0;",
    "j = p->next->value;",
    "while (t && t->left) t = t->left;",
    "if (t) t = t->right;",
    "y = x;",
    "x = swapped(y);",
    "for (j = 0; s[j]; j++);",
    "for (char *c = s; *c; c++) *c = 1;",
    "for (i = 0; i < 3; i++) a[i] = a[i + 1];",
    "for (int k = 0; k < 4; k++) v[k] = k;",
    "{ int own = 2; w = &own; }",
    "free(v); v = calloc(j + 1, sizeof *v); w = &i;",
    "((char *) a)[4] = 1;",
  ),
  form("t = insert(t, #);", small),
  form("w = #;", fc.constantFrom("&i", "&x.first", "a + j", "v + 1", "p ? &p->value : w")),
  form("count(#, w);", small),
);

const statement = fc.oneof(
  { arbitrary: simple, weight: 5 },
  form("if (#) { # } else { # }", condition, simple, simple),
  form("for (int n = 0; n < 2; n++) { # # }", simple, simple),
);

/** It has the words `FUEL`, in each loop that may not end, and `FINISH`. */
export const heapProgram = fc.array(statement, { minLength: 3, maxLength: 7 }).map(
  (statements) => `${PRELUDE}
int main(void) {
  int i = 1, j = 2, a[4] = { 3, 0, 1 }, *v = calloc(4, sizeof *v), *w = a;
  char s[4] = { 2, 1, 3 };
  node *p = build(3), *q = 0, *r = 0;
  tree *t = 0;
  struct pair x = { 1, 0, 2 }, y = { 0 };
  ${statements.join("\n  ")}
  FINISH
}`,
);
