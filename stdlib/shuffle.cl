// `shuffle` and `shuffle2`, as a tree of selections with a level for each bit of the mask. That needs no memory and no
// branch, and a constant mask folds it into one permutation.

#pragma for BITS,FLOAT in char,_ short,half int,float long,double
#pragma for T in $BITS u$BITS $FLOAT
#pragma for N in 2 4 8 16

$T$N shuffle(${T}2 x, u$BITS$N mask) { return (mask & (u$BITS)1) == (u$BITS)0 ? ($T$N)(x.s0) : ($T$N)(x.s1); }

#pragma for M in 4 8 16
$T$N shuffle($T$M x, u$BITS$N mask) { return shuffle2(x.lo, x.hi, mask); }
#pragma end

#pragma for M in 2 4 8 16
$T$N shuffle2($T$M x, $T$M y, u$BITS$N mask) {
  return (mask & (u$BITS)$M) == (u$BITS)0 ? shuffle(x, mask) : shuffle(y, mask);
}
#pragma end

#pragma end
#pragma end
#pragma end
