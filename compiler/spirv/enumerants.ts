// The numbers of SPIR-V that kernels use, by name. A table is written as runs: a number, and the names that follow it.

type Names = ReadonlyMap<number, string>;

export function numbered(runs: string): Names {
  const names = new Map<number, string>();
  let next = 0;
  for (const word of runs.trim().split(/\s+/)) {
    if (word.endsWith(':')) next = parseInt(word);
    else names.set(next++, word);
  }
  return names;
}

const prefixed = (prefix: string, names: string): string => names.replace(/\w+/g, `${prefix}$&`);

export const OPCODES = numbered(`
  0: Nop Undef SourceContinued Source SourceExtension Name MemberName String Line
  10: Extension ExtInstImport ExtInst 14: MemoryModel EntryPoint ExecutionMode Capability
  19: TypeVoid TypeBool TypeInt TypeFloat TypeVector TypeMatrix TypeImage TypeSampler TypeSampledImage TypeArray
      TypeRuntimeArray TypeStruct TypeOpaque TypePointer TypeFunction TypeEvent TypeDeviceEvent TypeReserveId TypeQueue
      TypePipe TypeForwardPointer
  41: ConstantTrue ConstantFalse Constant ConstantComposite ConstantSampler ConstantNull
  48: SpecConstantTrue SpecConstantFalse SpecConstant SpecConstantComposite SpecConstantOp
  54: Function FunctionParameter FunctionEnd FunctionCall
  59: Variable 61: Load Store CopyMemory CopyMemorySized AccessChain InBoundsAccessChain PtrAccessChain
  69: GenericPtrMemSemantics InBoundsPtrAccessChain
  71: Decorate MemberDecorate DecorationGroup GroupDecorate GroupMemberDecorate
  77: VectorExtractDynamic VectorInsertDynamic VectorShuffle CompositeConstruct CompositeExtract CompositeInsert
      CopyObject
  86: SampledImage 88: ImageSampleExplicitLod 95: ImageFetch
  98: ImageRead ImageWrite Image ImageQueryFormat ImageQueryOrder ImageQuerySizeLod ImageQuerySize
  109: ConvertFToU ConvertFToS ConvertSToF ConvertUToF UConvert SConvert FConvert
  117: ConvertPtrToU SatConvertSToU SatConvertUToS ConvertUToPtr PtrCastToGeneric GenericCastToPtr
       GenericCastToPtrExplicit Bitcast
  126: SNegate FNegate IAdd FAdd ISub FSub IMul FMul UDiv SDiv FDiv UMod SRem SMod FRem FMod VectorTimesScalar
  148: Dot IAddCarry ISubBorrow UMulExtended SMulExtended
  154: Any All IsNan IsInf IsFinite IsNormal SignBitSet LessOrGreater Ordered Unordered
       LogicalEqual LogicalNotEqual LogicalOr LogicalAnd LogicalNot Select
  170: IEqual INotEqual UGreaterThan SGreaterThan UGreaterThanEqual SGreaterThanEqual
       ULessThan SLessThan ULessThanEqual SLessThanEqual
  180: FOrdEqual FUnordEqual FOrdNotEqual FUnordNotEqual FOrdLessThan FUnordLessThan FOrdGreaterThan FUnordGreaterThan
       FOrdLessThanEqual FUnordLessThanEqual FOrdGreaterThanEqual FUnordGreaterThanEqual
  194: ShiftRightLogical ShiftRightArithmetic ShiftLeftLogical BitwiseOr BitwiseXor BitwiseAnd Not
  BitFieldInsert BitFieldSExtract BitFieldUExtract BitReverse BitCount 224: ControlBarrier MemoryBarrier
  227: AtomicLoad AtomicStore AtomicExchange AtomicCompareExchange AtomicCompareExchangeWeak AtomicIIncrement
       AtomicIDecrement AtomicIAdd AtomicISub AtomicSMin AtomicUMin AtomicSMax AtomicUMax AtomicAnd AtomicOr AtomicXor
  245: Phi LoopMerge SelectionMerge Label Branch BranchConditional Switch
  253: Return ReturnValue Unreachable LifetimeStart LifetimeStop
  259: GroupAsyncCopy GroupWaitEvents GroupAll GroupAny GroupBroadcast GroupIAdd GroupFAdd
       GroupFMin GroupUMin GroupSMin GroupFMax GroupUMax GroupSMax
  274: ReadPipe WritePipe ReservedReadPipe ReservedWritePipe ReserveReadPipePackets ReserveWritePipePackets
       CommitReadPipe CommitWritePipe IsValidReserveId GetNumPipePackets GetMaxPipePackets
       GroupReserveReadPipePackets GroupReserveWritePipePackets GroupCommitReadPipe GroupCommitWritePipe
  291: EnqueueMarker EnqueueKernel GetKernelNDrangeSubGroupCount GetKernelNDrangeMaxSubGroupSize
       GetKernelWorkGroupSize GetKernelPreferredWorkGroupSizeMultiple RetainEvent ReleaseEvent CreateUserEvent
       IsValidEvent SetUserEventStatus CaptureEventProfilingInfo GetDefaultQueue BuildNDRange
  317: NoLine AtomicFlagTestAndSet AtomicFlagClear 321: SizeOf
  325: GetKernelLocalSizeForSubgroupCount GetKernelMaxNumSubgroups 330: ModuleProcessed ExecutionModeId DecorateId
  333: ${prefixed(
    'GroupNonUniform',
    `Elect All Any AllEqual Broadcast BroadcastFirst Ballot InverseBallot BallotBitExtract BallotBitCount BallotFindLSB
     BallotFindMSB Shuffle ShuffleXor ShuffleUp ShuffleDown IAdd FAdd IMul FMul SMin UMin FMin SMax UMax FMax
     BitwiseAnd BitwiseOr BitwiseXor LogicalAnd LogicalOr LogicalXor`,
  )}
  400: CopyLogical PtrEqual PtrNotEqual PtrDiff 4431: GroupNonUniformRotateKHR
  4450: SDot UDot SUDot SDotAccSat UDotAccSat SUDotAccSat 5614: AtomicFMinEXT AtomicFMaxEXT
  5630: AssumeTrueKHR ExpectKHR DecorateString MemberDecorateString 6035: AtomicFAddEXT
  6401: GroupIMulKHR GroupFMulKHR GroupBitwiseAndKHR GroupBitwiseOrKHR GroupBitwiseXorKHR
        GroupLogicalAndKHR GroupLogicalOrKHR GroupLogicalXorKHR
`);

/** Those that are not supported are here to be named in errors. */
export const CAPABILITIES = numbered(`
  0: Matrix Shader Geometry Tessellation Addresses Linkage Kernel Vector16 Float16Buffer Float16 Float64 Int64
     Int64Atomics ImageBasic ImageReadWrite ImageMipmap
  17: Pipes Groups DeviceEnqueue LiteralSampler AtomicStorage Int16 38: GenericPointer Int8 43: Sampled1D Image1D
  46: SampledBuffer ImageBuffer ImageMSArray 50: ImageQuery
  58: SubgroupDispatch NamedBarrier PipeStorage GroupNonUniform GroupNonUniformVote GroupNonUniformArithmetic
      GroupNonUniformBallot GroupNonUniformShuffle GroupNonUniformShuffleRelative GroupNonUniformClustered
      GroupNonUniformQuad
  4423: SubgroupBallotKHR 4431: SubgroupVoteKHR 4441: VariablePointersStorageBuffer VariablePointers
  4464: DenormPreserve DenormFlushToZero SignedZeroInfNanPreserve RoundingModeRTE RoundingModeRTZ
  5568: SubgroupShuffleINTEL SubgroupBufferBlockIOINTEL SubgroupImageBlockIOINTEL 5603: FunctionPointersINTEL
  5612: AtomicFloat32MinMaxEXT AtomicFloat64MinMaxEXT 5616: AtomicFloat16MinMaxEXT
  5629: ExpectAssumeKHR 5844: ArbitraryPrecisionIntegersINTEL
  6016: DotProductInputAll DotProductInput4x8Bit DotProductInput4x8BitPacked DotProduct
  6025: BitInstructions GroupNonUniformRotateKHR 6033: AtomicFloat32AddEXT AtomicFloat64AddEXT
  6095: AtomicFloat16AddEXT 6400: GroupUniformArithmeticKHR
`);

/** The others do not change what a kernel computes. */
export const DECORATIONS = numbered(`
  1: SpecId 10: CPacked BuiltIn 19: Restrict 21: Volatile 28: SaturatedConversion
  38: FuncParamAttr FPRoundingMode 41: LinkageAttributes 44: Alignment 46: AlignmentId
`);

export const ROUNDING_SUFFIXES = ['_rte', '_rtz', '_rtp', '_rtn'] as const;
