// Prints the records of runtime/format/printf.ts through the host's C library, one lane of an argument at a time.

#include "launch.h"

// A call of `vprintf`.
typedef struct __attribute__((aligned(16))) {
  ulong argument;
  uchar format[56];
} Call;

// What comes before the lanes of an argument.
typedef struct {
  uchar kind, lane_bytes;
  ushort lanes;
} Tag;

#define FLOAT_KIND 1
#define LETTERS_AFTER_FIELD 4

static bool is_digit(uint character) { return character - '0' <= 9; }
static bool is_in_field(uint c) { return is_digit(c) || c == '-' || c == '+' || c == ' ' || c == '#' || c == '.'; }
static bool is_modifier(uint c) { return c == 'h' || c == 'l' || c == 'z' || c == 't' || c == 'v' || is_digit(c); }
static bool is_signed(uint letter) { return letter == 'd' || letter == 'i'; }
static bool is_integer(uint c) { return is_signed(c) || c == 'o' || c == 'u' || c == 'x' || c == 'X'; }
static bool is_floating(uint letter) { return (letter | ' ') == 'a' || (letter | ' ') - 'e' <= 'g' - 'e'; }

// `bytes` is how many of an integer's count.
static ulong argument_of(global Tag *tag, uint lane, uint letter, uint bytes) {
  uint size = tag->lane_bytes;
  ulong bits = 0;
  for (uint byte = size; byte--;) bits = bits << 8 | ((global uchar *)(tag + 1))[lane * size + byte];
  if (tag->kind == FLOAT_KIND) {
    double value = size == 8 ? as_double(bits) : size == 4 ? as_float((uint)bits) : (float)as_half((ushort)bits);
    if (is_floating(letter)) return as_ulong(value);
    bits = (long)value;
  } else if (is_floating(letter)) {
    return as_ulong((double)bits);
  }
  uint unused = 64 - 8 * (size < bytes ? size : bytes);
  return is_signed(letter) ? (ulong)((long)(bits << unused) >> unused) : bits << unused >> unused;
}

static void print_record(global Call *call, global uchar *text, global Tag *tag, global Tag *end) {
  while (*text) {
    if (*text != '%') {
      __host_putchar(*text++);
      continue;
    }
    global uchar *next = text;
    uint length = 0, bytes = 8;
    do call->format[length++] = *next++;
    while (is_in_field(*next) && length + LETTERS_AFTER_FIELD < sizeof call->format);
    for (; is_modifier(*next); next++) bytes = *next != 'h' ? 8 : next[-1] == 'h' ? 1 : 2;
    uint letter = *next;
    bool converts = is_integer(letter) || is_floating(letter) || letter == 'c' || letter == 's' || letter == 'p';
    if (!converts || tag >= end) {
      // What is no conversion stands for itself.
      __host_putchar('%');
      text = letter == '%' ? next + 1 : text + 1;
      continue;
    }
    for (uint count = is_integer(letter) ? 2 : 0; count; count--) call->format[length++] = 'l';
    call->format[length++] = letter;
    call->format[length] = 0;
    for (uint lane = 0; lane < tag->lanes; lane++) {
      if (lane) __host_putchar(',');
      call->argument = argument_of(tag, lane, letter, bytes);
      __host_vprintf(ADDRESS(call->format), ADDRESS(&call->argument));
    }
    tag += 1 + ALIGN_UP(tag->lanes * tag->lane_bytes, 4) / sizeof *tag;
    text = next + 1;
  }
}

// Empties the buffer.
void __launch_print(uint block) {
  uint buffer = *AT(uint, block + LAUNCH_PRINTF_BUFFER), record = buffer + PRINTF_RECORDS;
  uint end = record + *AT(uint, buffer + PRINTF_USED), stack = __host_stack_pointer();
  if (record == end) return;
  __host_set_stack_pointer(stack - sizeof(Call));
  for (; record < end; record += *AT(uint, record)) {
    global uint *words = AT(uint, record);
    print_record(AT(Call, stack - sizeof(Call)), AT(uchar, words[1]), AT(Tag, record + 8), AT(Tag, record + words[0]));
  }
  __host_fflush(0);
  __host_set_stack_pointer(stack);
  *AT(uint, buffer + PRINTF_USED) = 0;
}
