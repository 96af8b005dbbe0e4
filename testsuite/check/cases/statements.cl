void jumps(int n, float f, long l) {
  break;    // error: 'break' is not inside a loop or a switch
  case 1:;  // error: 'case' is not inside a switch
  goto done;
  goto dnoe; // error: use of undeclared label 'dnoe'; did you mean 'done'?
  goto inside; // error: cannot jump into a statement expression
  n = ({ inside: if (n) goto done; n + 1; });
  switch (n) {
  case 1:
    while (n) { case 2: continue; }
    continue; // error: 'continue' is not inside a loop
  case 3 ... 5:
  case 2:   // error: duplicate case value 2
  case 1.5f: // error: integer constant expression
  default:
  default:; // error: already has a 'default'
  }
  switch (f) { case 1: break; } // error: a switch needs an integer
  switch (l) { case 1: case 0x100000001:; }
#pragma unroll 4
  for (int i = 0; i < n; i++) { int i = 1; }
  i++; // error: undeclared identifier 'i'
done:;
done:; // error: redefinition of the label 'done'
}

void forward(enum later *e); // warning: 'enum later' is not defined yet

void several(int n) {
  if (missing)   // error: undeclared identifier 'missing'
    n = absent;  // error: undeclared identifier 'absent'
  int broken = unknown; // error: undeclared identifier 'unknown'
  n = broken + 1;
}
