// The peer eigensolver: Spectra's shift-invert Lanczos over CHOLMOD.
// usage: spectra WEIGHTS.mtx PAIRS simplicial|supernodal
// Prints one JSON line. The time covers ordering, factoring and iterating, not reading the file.
#include <Eigen/CholmodSupport>
#include <Spectra/SymEigsShiftSolver.h>
#include <chrono>
#include <cstdio>
#include <unsupported/Eigen/SparseExtra>

using Matrix = Eigen::SparseMatrix<double>;
using Vector = Eigen::VectorXd;

// The known null vector is projected out: left in, its 1e12 would swamp the other eigenvalues.
struct ShiftedInverse {
  using Scalar = double;
  const Matrix &laplacian;
  const Vector null;
  Eigen::CholmodDecomposition<Matrix> factor;

  Eigen::Index rows() const { return laplacian.rows(); }
  Eigen::Index cols() const { return laplacian.cols(); }
  void set_shift(double sigma) { factor.setShift(-sigma).compute(laplacian); }
  void perform_op(const double *in, double *out) const {
    const Eigen::Map<const Vector> x(in, rows());
    Eigen::Map<Vector> y(out, rows());
    y = factor.solve(Vector(x - null * null.dot(x)));
    y -= null * null.dot(y);
  }
};

int main(int argc, char **argv) {
  Matrix stored;
  if (argc != 4 || !Eigen::loadMarket(stored, argv[1])) {
    std::fprintf(stderr, "usage: spectra WEIGHTS.mtx PAIRS simplicial|supernodal\n");
    return 2;
  }
  const int pairs = std::atoi(argv[2]), n = stored.rows();
  const Matrix weights = stored.selfadjointView<Eigen::Lower>();
  const Vector scale = (weights * Vector::Ones(n)).cwiseSqrt().cwiseInverse();
  Matrix identity(n, n);
  identity.setIdentity();
  const Matrix laplacian = identity - Matrix(scale.asDiagonal() * weights * scale.asDiagonal());

  const auto start = std::chrono::steady_clock::now();
  ShiftedInverse inverse{laplacian, scale.cwiseInverse().normalized(), {}};
  inverse.factor.setMode(argv[3] == std::string("simplicial") ? Eigen::CholmodLDLt : Eigen::CholmodSupernodalLLt);
  Spectra::SymEigsShiftSolver<ShiftedInverse> solver(inverse, pairs - 1, std::max(2 * pairs + 1, 20), -1e-12);
  solver.init();
  solver.compute(Spectra::SortRule::LargestMagn, 1000, 1e-6, Spectra::SortRule::SmallestAlge);
  const Vector values = solver.eigenvalues();
  const Eigen::MatrixXd vectors = solver.eigenvectors();
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;

  const double residual = (laplacian * vectors - vectors * values.asDiagonal()).colwise().norm().maxCoeff();
  std::printf("{\"seconds\": %.5f, \"solves\": %ld, \"residual\": %.2e, \"eigenvalues\": [0", took.count(),
              long(solver.num_operations()), residual);
  for (int i = 0; i < values.size(); i++) std::printf(", %.10e", values[i]);
  std::printf("]}\n");
  return solver.info() == Spectra::CompInfo::Successful ? 0 : 1;
}
