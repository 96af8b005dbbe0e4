// Whether a module is for this device: an OpenCL kernel module, of a known version, that asks for nothing it lacks.
import type { Binary, Instruction } from './binary.ts';
import { CAPABILITIES } from './enumerants.ts';
import { Refusal, invalid, unsupported } from './refusal.ts';

const LAST_MINOR_VERSION = 4;
const KERNEL_MODEL = 6;
const OPENCL_MEMORY_MODEL = 2;
const ADDRESS_BITS = [undefined, 32, 64] as const;

const SUPPORTED_CAPABILITIES = new Set(
  `Addresses Linkage Kernel Vector16 Float16Buffer Float16 Float64 Int8 Int16 Int64 Int64Atomics GenericPointer
   ImageBasic ImageReadWrite LiteralSampler Sampled1D Image1D SampledBuffer ImageBuffer
   Groups GroupUniformArithmeticKHR SubgroupDispatch GroupNonUniform GroupNonUniformVote GroupNonUniformBallot
   GroupNonUniformArithmetic GroupNonUniformClustered GroupNonUniformShuffle GroupNonUniformShuffleRelative
   GroupNonUniformRotateKHR Pipes DeviceEnqueue
   BitInstructions ExpectAssumeKHR DotProduct DotProductInput4x8Bit DotProductInput4x8BitPacked
   AtomicFloat16AddEXT AtomicFloat32AddEXT AtomicFloat64AddEXT
   AtomicFloat16MinMaxEXT AtomicFloat32MinMaxEXT AtomicFloat64MinMaxEXT`.split(/\s+/),
);

const SUPPORTED_EXTENSIONS = new Set([
  'SPV_EXT_shader_atomic_float16_add',
  'SPV_EXT_shader_atomic_float_add',
  'SPV_EXT_shader_atomic_float_min_max',
  'SPV_KHR_bit_instructions',
  'SPV_KHR_expect_assume',
  'SPV_KHR_integer_dot_product',
  'SPV_KHR_linkonce_odr',
  'SPV_KHR_no_integer_wrap_decoration',
  'SPV_KHR_non_semantic_info',
  'SPV_KHR_subgroup_rotate',
  'SPV_KHR_uniform_group_instructions',
]);

/** Gives the bits in an address. */
export function checkEnvironment({ version, instructions }: Binary): 32 | 64 {
  const all = (name: string): Instruction[] => instructions.filter((instruction) => instruction.name === name);
  const capabilities = all('Capability').map((instruction) => {
    const number = instruction.blaming(() => instruction.word(0));
    return CAPABILITIES.get(number) ?? `number ${number}`;
  });
  const isGraphics = capabilities.includes('Shader') && !capabilities.includes('Kernel');
  if (isGraphics || all('EntryPoint').some(({ words }) => words[0] < KERNEL_MODEL)) {
    throw new Refusal('this is a Vulkan or OpenGL shader (capability Shader), not a module of OpenCL kernels');
  }
  if (version.major !== 1 || version.minor > LAST_MINOR_VERSION) {
    unsupported(
      `SPIR-V version ${version.major}.${version.minor}, which is not one of 1.0 to 1.${LAST_MINOR_VERSION},`,
    );
  }
  // LLVM turns loops that reverse bits into an instruction, for which its translator declares these.
  const excused = all('BitReverse').length > 0 ? ['Shader', 'Matrix'] : [];
  const lacking = capabilities.findLast((name) => !SUPPORTED_CAPABILITIES.has(name) && !excused.includes(name));
  if (lacking) unsupported(`the capability ${lacking}`);
  for (const instruction of all('Extension')) {
    const name = instruction.blaming(() => instruction.string(0));
    if (!SUPPORTED_EXTENSIONS.has(name)) unsupported(`the extension ${name}`);
  }

  const [model = invalid('there is no OpMemoryModel: the module may be cut short')] = all('MemoryModel');
  if (!capabilities.includes('Kernel')) invalid('the capability Kernel is not declared');
  return model.blaming(() => {
    if (model.word(1) !== OPENCL_MEMORY_MODEL) unsupported('a memory model other than OpenCL');
    return ADDRESS_BITS[model.word(0)] ?? unsupported('an addressing model other than Physical32 and Physical64');
  });
}
