int declared(int);
int declared(int x) { return x; }
int twice(void) { return 1; }
int twice(void) { return 2; }     // error: redefinition of 'twice'
float declared(float x);          // error: overloads need __attribute__((overloadable))
static int declared(int);         // error: declared 'static' after it was declared without
inline int quick() { return 1; }
void variadic(int n, ...);        // error: variadic functions are not supported
int (*pointer)(int);              // error: pointers to functions are not allowed
void applies(int f(int));         // error: pointers to functions are not allowed (clang differs)
int main(void) { return 0; }      // error: cannot be called 'main'
void twins(int a, int a);         // error: redefinition of 'a'
void hides(int a) { int a; }      // error: redefinition of 'a'
static void promised(void);
extern int printf(const constant char *format, ...);

int silent(int x) {
  if (x) return 1;
} // warning: 'silent' can end without returning a value (clang differs)

int endless(int x) {
  for (;;) if (x) return 1;
}

int bare(void) { return; }       // error: must return a value
void valued(void) { return 1; }  // error: cannot return a value
void passes(void) { return valued(); }

void calls(int count) {
  quick(1);       // error: 'quick' takes 0 arguments, but the call has 1
  declared();     // error: takes 1 argument
  undeclared(1);  // error: use of undeclared function 'undeclared'
  undeclared(2); // (clang differs)
  cuont++;        // error: use of undeclared identifier 'cuont'; did you mean 'count'?
  cuont--; // (clang differs)
  count(1);       // error: cannot call a value of type 'int'
  count = quick;  // error: no function pointers
  count = valued(); // error: cannot convert 'void' to 'int'
  promised();     // warning: the static function 'promised' is never defined (clang differs)
}

int factorial(int n) { return n ? n * factorial(n - 1) : 1; } // error: factorial -> factorial (clang differs)
int odd(int n);
int even(int n) { return n == 0 || odd(n - 1); } // error: odd -> even -> odd (clang differs)
int odd(int n) { return n != 0 && even(n - 1); }
int measured(void) { return sizeof(measured()); }
