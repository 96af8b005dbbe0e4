#define BIAS 100.0f
