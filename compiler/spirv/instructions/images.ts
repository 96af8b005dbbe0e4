// Reading, writing and querying images.
import type { ImageShape } from '../../../runtime/format/manifest.ts';
import { int32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { type Type as IrType, withLanes } from '../../ir/types.ts';
import { swizzle } from '../../lower/numbers.ts';
import { laneNumbers } from '../../lower/representation.ts';
import { callLibrary } from '../library.ts';
import { unsupported } from '../refusal.ts';
import { type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import { type Type, expectKind, irType, numberType } from '../types.ts';

const SIZES: Record<ImageShape, readonly string[]> = {
  '1d': ['width'],
  '1d_buffer': ['width'],
  '1d_array': ['width', 'array_size'],
  '2d': ['width', 'height'],
  '2d_depth': ['width', 'height'],
  '2d_array': ['width', 'height', 'array_size'],
  '2d_array_depth': ['width', 'height', 'array_size'],
  '3d': ['width', 'height', 'depth'],
};

/** SPIR-V counts channel orders and types from zero, and OpenCL from these. */
const [FIRST_ORDER, FIRST_TYPE] = [0x10b0, 0x10d0];
const SIGNED_TYPES = { first: 0x10d7, count: 3 };

/** With no mipmaps, the level of detail can only be zero. */
const IMAGE_OPERANDS = { lod: 0x2, signExtend: 0x1000, zeroExtend: 0x2000 };

function withLaneCount(site: Site, { type, value }: Operand, lanes: number): Operand {
  const { scalar } = expectKind(type, 'number').stored;
  return { type: numberType(scalar, lanes), value: swizzle(site.builder, value, laneNumbers(lanes)) };
}

/** The library takes three coordinates as four. */
function coordinates(site: Site, image: Operand): Operand {
  const { length } = SIZES[expectKind(image.type, 'image').shape];
  return withLaneCount(site, site.operand(1), length === 3 ? 4 : length);
}

/**
 * Makes the access under the suffix that suits the texel's type. Before SPIR-V 1.4 only the image's format tells
 * whether integers are signed.
 */
function bySuffix(site: Site, image: Operand, texel: Type, maskAt: number, access: (suffix: string) => Value): Value {
  const { builder } = site;
  const mask = maskAt < site.count ? site.literal(maskAt) : 0;
  const { lod, signExtend, zeroExtend } = IMAGE_OPERANDS;
  if (mask & ~(lod | signExtend | zeroExtend))
    unsupported('an image operand other than Lod, SignExtend and ZeroExtend');
  const { family, scalar } = expectKind(texel, 'number').stored;
  if (family === 'float') return access(scalar === 'half' ? 'h' : 'f');
  if (mask & (signExtend | zeroExtend)) return access(mask & signExtend ? 'i' : 'ui');

  const channelType = builder.offset(callLibrary(site, 'get_image_channel_data_type', [image]), -SIGNED_TYPES.first);
  const result: { type: IrType } = { type: withLanes(irType(texel), 4) };
  const arm = (suffix: string) => (): void => {
    const value = access(suffix);
    if (value.type === result.type) builder.set(result, value);
  };
  builder.if(builder.compare('ult', channelType, int32(SIGNED_TYPES.count)), arm('i'), arm('ui'));
  return builder.get(result);
}

/** A depth image gives one component where the instruction may ask for four. */
function readImage(site: Site, image: Operand, ...sampler: Operand[]): Value {
  const operands = [image, ...sampler, coordinates(site, image)];
  const texel = bySuffix(site, image, site.type, 2, (suffix) => callLibrary(site, `read_image${suffix}`, operands));
  return swizzle(site.builder, texel, laneNumbers(site.irType.lanes));
}

function imageOf(site: Site): Operand {
  const { type, value } = site.operand(0);
  return { type: expectKind(type, 'sampledImage').image, value: site.builder.extract(value, 0) };
}

export const IMAGES: Handlers = {
  SampledImage: (site) => site.builder.join([site.value(0), site.value(1)]),
  Image: imageOf,
  ...handlersFor({ ImageRead: 0, ImageFetch: 0 }, (site) => readImage(site, site.operand(0))),
  ImageSampleExplicitLod(site) {
    const image = imageOf(site);
    const sampler: Type = { kind: 'handle', name: 'sampler_t', stored: image.type.stored };
    return readImage(site, image, { type: sampler, value: site.builder.extract(site.value(0), 1) });
  },
  ImageWrite(site) {
    const image = site.operand(0);
    const texel = withLaneCount(site, site.operand(2), expectKind(image.type, 'image').shape.endsWith('depth') ? 1 : 4);
    const operands = [image, coordinates(site, image), texel];
    return bySuffix(site, image, texel.type, 3, (suffix) => callLibrary(site, `write_image${suffix}`, operands));
  },
  ImageQueryFormat: (site) =>
    site.builder.offset(callLibrary(site, 'get_image_channel_data_type', site.operands()), -FIRST_TYPE),
  ImageQueryOrder: (site) =>
    site.builder.offset(callLibrary(site, 'get_image_channel_order', site.operands()), -FIRST_ORDER),
  ...handlersFor({ ImageQuerySize: 0, ImageQuerySizeLod: 0 }, (site) => {
    const { builder, irType } = site;
    const image = site.operand(0);
    const sizes = SIZES[expectKind(image.type, 'image').shape].map((name) =>
      callLibrary(site, `get_image_${name}`, [image]),
    );
    return builder.resize(builder.join(sizes), irType, false);
  }),
};
