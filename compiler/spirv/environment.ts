// Whether a module is for this device: an OpenCL kernel module, of a known version, that asks for nothing it lacks.
import { SPIRV_CAPABILITIES, SPIRV_EXTENSIONS, SPIRV_LAST_MINOR_VERSION } from '../../runtime/format/spirv.ts';
import type { Binary, Instruction } from './binary.ts';
import { CAPABILITIES } from './enumerants.ts';
import { Refusal, invalid, unsupported } from './refusal.ts';

const KERNEL_MODEL = 6;
const OPENCL_MEMORY_MODEL = 2;
const ADDRESS_BITS = [undefined, 32, 64] as const;

const SUPPORTED_CAPABILITIES = new Set(SPIRV_CAPABILITIES.map((number) => CAPABILITIES.get(number)));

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
  if (version.major !== 1 || version.minor > SPIRV_LAST_MINOR_VERSION) {
    unsupported(
      `SPIR-V version ${version.major}.${version.minor}, which is not one of 1.0 to 1.${SPIRV_LAST_MINOR_VERSION},`,
    );
  }
  // LLVM turns loops that reverse bits into an instruction, for which its translator declares these.
  const excused = all('BitReverse').length > 0 ? ['Shader', 'Matrix'] : [];
  const lacking = capabilities.findLast((name) => !SUPPORTED_CAPABILITIES.has(name) && !excused.includes(name));
  if (lacking) unsupported(`the capability ${lacking}`);
  for (const instruction of all('Extension')) {
    const name = instruction.blaming(() => instruction.string(0));
    if (!SPIRV_EXTENSIONS.includes(name)) unsupported(`the extension ${name}`);
  }

  const [model = invalid('there is no OpMemoryModel: the module may be cut short')] = all('MemoryModel');
  if (!capabilities.includes('Kernel')) invalid('the capability Kernel is not declared');
  return model.blaming(() => {
    if (model.word(1) !== OPENCL_MEMORY_MODEL) unsupported('a memory model other than OpenCL');
    return ADDRESS_BITS[model.word(0)] ?? unsupported('an addressing model other than Physical32 and Physical64');
  });
}
