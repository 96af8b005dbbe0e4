// ViennaCL's conjugate gradients on Poisson's equation, with a right side that is made from a known solution.
#define CL_TARGET_OPENCL_VERSION 120
#define VIENNACL_WITH_OPENCL
#include <cmath>
#include <iostream>
#include <viennacl/compressed_matrix.hpp>
#include <viennacl/linalg/cg.hpp>

int main() {
  const unsigned side = 40, count = side * side;
  std::vector<std::map<unsigned, double>> rows(count);
  std::vector<double> solution(count), right(count), found(count);
  for (unsigned row = 0; row < count; row++) {
    solution[row] = std::sin(row);
    rows[row][row] = 4;
    if (row % side > 0) rows[row][row - 1] = rows[row - 1][row] = -1;
    if (row >= side) rows[row][row - side] = rows[row - side][row] = -1;
  }
  for (unsigned row = 0; row < count; row++) {
    for (auto [column, value] : rows[row]) right[row] += value * solution[column];
  }

  viennacl::compressed_matrix<double> matrix;
  viennacl::vector<double> vector(count);
  viennacl::copy(rows, matrix);
  viennacl::copy(right, vector);
  viennacl::linalg::cg_tag settings(1e-12, 1000);
  viennacl::copy(viennacl::linalg::solve(matrix, vector, settings), found);

  unsigned wrong = 0;
  for (unsigned row = 0; row < count; row++) wrong += !(std::abs(found[row] - solution[row]) < 1e-8);
  bool is_on_device = viennacl::traits::active_handle_id(matrix) == viennacl::OPENCL_MEMORY;
  std::cout << (is_on_device ? viennacl::ocl::current_device().vendor() : "the host") << " solved it in "
            << settings.iters() << " steps, with " << wrong << " wrong\n";
}
