// Khronos's C++ bindings: a program in their style, and the size of every answer against the type that they give it.
#define CL_HPP_ENABLE_EXCEPTIONS
#define CL_HPP_TARGET_OPENCL_VERSION 300
#include <CL/opencl.hpp>
#include <functional>
#include <iostream>
#include <map>
#include <numeric>

using cl::Device, cl::size_type, cl::string;

/** The size of an answer, or if it is a list, of its elements. */
struct Layout {
  size_t bytes;
  bool is_list;
};

template <class Type> constexpr Layout LAYOUT = {sizeof(Type), false};
template <class Element> constexpr Layout LAYOUT<std::vector<Element>> = {sizeof(Element), true};
template <> constexpr Layout LAYOUT<string> = {1, true};
// A wrapper of a device holds more than its handle.
template <> constexpr Layout LAYOUT<Device> = {sizeof(cl_device_id), false};
template <> constexpr Layout LAYOUT<cl::vector<Device>> = {sizeof(cl_device_id), true};
template <> constexpr Layout LAYOUT<cl::vector<cl::vector<unsigned char>>> = {sizeof(void *), true};

#define ROW(kind, name, type) {name, LAYOUT<type>},
using Uuid = cl_uchar[16];
using Luid = cl_uchar[8];
using Acceleration = cl_device_integer_dot_product_acceleration_properties_khr;

const std::map<cl_uint, Layout> LAYOUTS = {
    CL_HPP_PARAM_NAME_INFO_1_0_(ROW) CL_HPP_PARAM_NAME_INFO_1_1_(ROW) CL_HPP_PARAM_NAME_INFO_1_2_(ROW)
    CL_HPP_PARAM_NAME_INFO_2_0_(ROW) CL_HPP_PARAM_NAME_INFO_2_1_(ROW) CL_HPP_PARAM_NAME_INFO_2_2_(ROW)
    CL_HPP_PARAM_NAME_INFO_3_0_(ROW) CL_HPP_PARAM_NAME_INFO_1_1_DEPRECATED_IN_2_0_(ROW)
    CL_HPP_PARAM_NAME_INFO_1_2_DEPRECATED_IN_2_0_(ROW)
    // What the bindings lack, from the specification. The numbers are of names that Debian's headers lack too.
    ROW(, CL_QUEUE_PROPERTIES_ARRAY, std::vector<cl_queue_properties>)
    ROW(, CL_MEM_PROPERTIES, std::vector<cl_mem_properties>)
    ROW(, CL_SAMPLER_PROPERTIES, std::vector<cl_sampler_properties>)
    ROW(, CL_PIPE_PROPERTIES, std::vector<cl_pipe_properties>)
    ROW(, CL_DEVICE_UUID_KHR, Uuid) ROW(, CL_DRIVER_UUID_KHR, Uuid) ROW(, CL_DEVICE_LUID_KHR, Luid)
    ROW(, CL_DEVICE_LUID_VALID_KHR, cl_bool) ROW(, CL_DEVICE_NODE_MASK_KHR, cl_uint)
    ROW(, CL_DEVICE_OPENCL_C_NUMERIC_VERSION_KHR, cl_version_khr)
    ROW(, CL_DEVICE_INTEGER_DOT_PRODUCT_CAPABILITIES_KHR, cl_device_integer_dot_product_capabilities_khr)
    ROW(, CL_DEVICE_INTEGER_DOT_PRODUCT_ACCELERATION_PROPERTIES_8BIT_KHR, Acceleration)
    ROW(, CL_DEVICE_INTEGER_DOT_PRODUCT_ACCELERATION_PROPERTIES_4x8BIT_PACKED_KHR, Acceleration)
    ROW(, 0x4233, cl_bitfield) // CL_DEVICE_HALF_FP_ATOMIC_CAPABILITIES_EXT
    ROW(, 0x4231, cl_bitfield) // CL_DEVICE_SINGLE_FP_ATOMIC_CAPABILITIES_EXT
    ROW(, 0x4232, cl_bitfield) // CL_DEVICE_DOUBLE_FP_ATOMIC_CAPABILITIES_EXT
    ROW(, CL_DEVICE_SUB_GROUP_SIZES_INTEL, std::vector<size_t>)
    ROW(, CL_KERNEL_SPILL_MEM_SIZE_INTEL, cl_ulong)
    ROW(, CL_KERNEL_COMPILE_SUB_GROUP_SIZE_INTEL, size_t)
    ROW(, 0x12b9, std::vector<const char *>) // CL_DEVICE_SPIRV_EXTENDED_INSTRUCTION_SETS
    ROW(, 0x12ba, std::vector<const char *>) // CL_DEVICE_SPIRV_EXTENSIONS
    ROW(, 0x12bb, std::vector<cl_uint>) // CL_DEVICE_SPIRV_CAPABILITIES
};

/** Puts every number that could be a name, so a new query fails here until it has a row above. */
template <class Query, class... Subject> int check_sizes(Query query, Subject... subject) {
  int answered = 0;
  for (cl_uint name = 0x900; name < 0x5000; name++) {
    size_t size;
    if (query(subject..., name, 0, nullptr, &size) != CL_SUCCESS) continue;
    answered++;
    auto row = LAYOUTS.find(name);
    if (row == LAYOUTS.end()) printf("0x%x has no row, and gives %zu bytes\n", name, size);
    else if (row->second.is_list ? size % row->second.bytes : size != row->second.bytes) printf("0x%x gives %zu bytes\n", name, size);
  }
  return answered;
}

int main() {
  cl::Program program(R"(
    kernel void add(global int *sums, global const int *terms, local int *staged) {
      staged[get_local_id(0)] = terms[get_global_id(0)];
      barrier(CLK_LOCAL_MEM_FENCE);
      sums[get_global_id(0)] += staged[3 - get_local_id(0)];
    })");
  program.build();
  std::vector<int> sums(8, 100);
  cl::coarse_svm_vector<int> terms(8);
  std::iota(terms.begin(), terms.end(), 0);
  cl::unmapSVM(terms);
  cl::Buffer buffer(sums.begin(), sums.end(), false);
  cl::CommandQueue queue(cl::QueueProperties::Profiling);
  cl::finish();
  cl::KernelFunctor<cl::Buffer, cl::coarse_svm_vector<int> &, cl::LocalSpaceArg> add(program, "add");
  cl::Event event = add(cl::EnqueueArgs(queue, cl::NDRange(8), cl::NDRange(4)), buffer, terms, cl::Local(16));
  event.wait();
  cl::copy(buffer, sums.begin(), sums.end());
  for (int sum : sums) std::cout << sum << ' ';
  std::cout << '\n';

  try {
    cl::Program("kernel void broken() { missing(); }").build();
  } catch (const cl::BuildError &error) {
    const string log = error.getBuildLog()[0].second;
    std::cout << error.what() << ' ' << error.err() << ' ' << log.substr(0, log.find(" error")) << '\n';
  }

  cl_device_id device = cl::Device::getDefault()();
  cl::Context context = cl::Context::getDefault();
  cl::Kernel kernel = add.getKernel();
  cl::Image2D image(context, CL_MEM_READ_WRITE, cl::ImageFormat(CL_RGBA, CL_FLOAT), 2, 2);
  cl::Sampler sampler(context, CL_FALSE, CL_ADDRESS_NONE, CL_FILTER_NEAREST);
  cl::Pipe pipe(4, 4);
  cl::DeviceCommandQueue on_device(cl::DeviceQueueProperties::None);
  size_t group = 16;
  auto sub_group_info = [&](cl_uint name, auto... rest) {
    return clGetKernelSubGroupInfo(kernel(), device, name, sizeof group, &group, rest...);
  };
  int counts[] = {
      check_sizes(clGetPlatformInfo, cl::Platform::getDefault()()),
      check_sizes(clGetDeviceInfo, device),
      check_sizes(clGetContextInfo, context()),
      check_sizes(clGetCommandQueueInfo, on_device()),
      check_sizes(clGetMemObjectInfo, buffer()),
      check_sizes(clGetImageInfo, image()),
      check_sizes(clGetPipeInfo, pipe()),
      check_sizes(clGetSamplerInfo, sampler()),
      check_sizes(clGetProgramInfo, program()),
      check_sizes(clGetProgramBuildInfo, program(), device),
      check_sizes(clGetKernelInfo, kernel()),
      check_sizes(clGetKernelArgInfo, kernel(), 0),
      check_sizes(clGetKernelWorkGroupInfo, kernel(), device),
      check_sizes(sub_group_info),
      check_sizes(clGetEventInfo, event()),
      check_sizes(clGetEventProfilingInfo, event()),
  };
  std::cout << "each function answered at least " << *std::min_element(counts, std::end(counts)) << " queries\n";
}
