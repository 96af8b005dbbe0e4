// Boost.Compute against the standard library. It generates its kernels, and others for a GPU than for a CPU.
#define CL_TARGET_OPENCL_VERSION 300
#include <algorithm>
#include <boost/compute/algorithm/exclusive_scan.hpp>
#include <boost/compute/algorithm/inclusive_scan.hpp>
#include <boost/compute/algorithm/reduce.hpp>
#include <boost/compute/algorithm/sort.hpp>
#include <boost/compute/container/vector.hpp>
#include <iostream>
#include <numeric>
#include <random>

namespace compute = boost::compute;

template <class Element> std::vector<Element> fetch(const compute::vector<Element> &from) {
  std::vector<Element> copy(from.size());
  compute::copy(from.begin(), from.end(), copy.begin());
  return copy;
}

void tell(const char *name, bool agrees) {
  std::cout << name << (agrees ? " agrees" : " differs") << '\n';
}

int main() {
  bool is_gpu = compute::system::default_device().type() & CL_DEVICE_TYPE_GPU;
  std::cout << (is_gpu ? "GPU" : "CPU") << '\n';
  std::vector<int> numbers(200003), expected(numbers.size());
  std::mt19937 random(1);
  for (int &number : numbers) number = int(random() % 20001) - 10000;
  compute::vector<int> input(numbers.begin(), numbers.end()), output(numbers.size());

  int sum = 0, least = 0;
  compute::reduce(input.begin(), input.end(), &sum);
  compute::reduce(input.begin(), input.end(), &least, compute::min<int>());
  tell("reduce", sum == std::reduce(numbers.begin(), numbers.end()) && least == *std::min_element(numbers.begin(), numbers.end()));

  compute::inclusive_scan(input.begin(), input.end(), output.begin());
  std::inclusive_scan(numbers.begin(), numbers.end(), expected.begin());
  tell("inclusive_scan", fetch(output) == expected);
  compute::exclusive_scan(input.begin(), input.end(), output.begin(), 5);
  std::exclusive_scan(numbers.begin(), numbers.end(), expected.begin(), 5);
  tell("exclusive_scan", fetch(output) == expected);

  compute::sort(input.begin(), input.end());
  std::sort(numbers.begin(), numbers.end());
  tell("sort", fetch(input) == numbers);
}
