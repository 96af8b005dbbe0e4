// The overloads of `read_image`: each spreads its shape's coordinates over three axes and hands them to sampling.cl.

#include "image.h"

// Reading outside the image without a sampler is undefined. Here it gives the nearest edge.
#define NO_SAMPLER CLK_ADDRESS_CLAMP_TO_EDGE

#pragma for SHAPE,N,AXES,LAYERED in 1d,_,1,false 1d_buffer,_,1,false 1d_array,2,1,true \
                                    2d,2,2,false 2d_array,4,2,true 3d,4,3,false

#pragma for ACCESS in read_only read_write
#pragma for S,T in f,float i,int ui,uint
INLINE ${T}4 read_image$S($ACCESS image${SHAPE}_t image, int$N at) {
  return __nearest${S}_by_int(IMAGE(image), NO_SAMPLER, $AXES, $LAYERED, XYZ_$SHAPE(at));
}
#pragma end

INLINE half4 read_imageh($ACCESS image${SHAPE}_t image, int$N at) { return convert_half4(read_imagef(image, at)); }
#pragma end

#pragma end

#pragma for SHAPE,N,AXES,LAYERED in 1d,_,1,false 1d_array,2,1,true 2d,2,2,false 2d_array,4,2,true 3d,4,3,false

// Only floating-point colours at floating-point coordinates can be blended.
#pragma for S,T,COORDINATE in f,float,int i,int,int i,int,float ui,uint,int ui,uint,float
INLINE ${T}4 read_image$S(read_only image${SHAPE}_t image, sampler_t sampler, $COORDINATE$N at) {
  return __nearest${S}_by_$COORDINATE(IMAGE(image), SAMPLER(sampler), $AXES, $LAYERED, XYZ_$SHAPE(at));
}
#pragma end

INLINE float4 read_imagef(read_only image${SHAPE}_t image, sampler_t sampler, float$N at) {
  return SAMPLER(sampler) & CLK_FILTER_LINEAR
             ? __linear(IMAGE(image), SAMPLER(sampler), $AXES, $LAYERED, XYZ_$SHAPE(at))
             : __nearestf_by_float(IMAGE(image), SAMPLER(sampler), $AXES, $LAYERED, XYZ_$SHAPE(at));
}

#pragma for COORDINATE in int float
INLINE half4 read_imageh(read_only image${SHAPE}_t image, sampler_t sampler, $COORDINATE$N at) {
  return convert_half4(read_imagef(image, sampler, at));
}
#pragma end

#pragma end

#pragma for SHAPE,N in 2d,2 2d_array,4

#pragma for ACCESS in read_only read_write
INLINE float read_imagef($ACCESS image${SHAPE}_depth_t image, int$N at) {
  return read_imagef(__ir_cast(image${SHAPE}_t, image), at).x;
}
#pragma end

#pragma for COORDINATE in int float
INLINE float read_imagef(read_only image${SHAPE}_depth_t image, sampler_t sampler, $COORDINATE$N at) {
  return read_imagef(__ir_cast(image${SHAPE}_t, image), sampler, at).x;
}
#pragma end

#pragma end
