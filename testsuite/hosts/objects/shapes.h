// Structs that two objects have in common.
typedef struct {
  char tag;
  float4 colour;
  long count;
  struct corner {
    short at[3];
  } corners[2];
  union {
    int whole;
    uchar bytes[4];
  };
} Shape;
