// What only a linker can give. These bodies are never used: see compiler/object-file/placeholders.ts.

#pragma for NAME in stack_pointer data_start data_end heap_start has_malloc
uint __host_$NAME(void) { return 0; }
#pragma end

#pragma for NAME in set_stack_pointer free
void __host_$NAME(uint address) {}
#pragma end

#pragma for NAME in malloc putchar fflush
uint __host_$NAME(uint argument) { return 0; }
#pragma end

uint __host_vprintf(uint format, uint arguments) { return 0; }
