// Solves the problem that CeresPeer writes to its input, on one thread. Prints the value reached, and the seconds
// and iterations that it took to come within a hundred-thousandth of that, building the problem included.
#include <ceres/ceres.h>
#include <ceres/rotation.h>
#include <chrono>
#include <iostream>
using namespace ceres;
static double Now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

struct Marker {
  const double* m;
  template <class T> bool operator()(const T* lens, const T* camera, const T* point, T* r) const {
    T p[3];
    AngleAxisRotatePoint(camera, point, p);
    T u = (p[0] + camera[3]) / (p[2] + camera[5]), v = (p[1] + camera[4]) / (p[2] + camera[5]), s = u * u + v * v;
    T scale = lens[0] * (1.0 + s * (lens[1] + s * lens[2]));
    r[0] = scale * u - m[2], r[1] = scale * v - m[3];
    return true;
  }
};
template <int N, class T> void Whiten(const double* root, const T* e, T* r) {
  for (int i = 0; i < N; i++) { r[i] = T(0); for (int j = i; j < N; j++) r[i] += root[N * i + j] * e[j]; }
}
struct Flat {
  const double* m;
  template <class T> bool operator()(const T* a, const T* b, T* r) const {
    T dx = b[0] - a[0], dy = b[1] - a[1], c = cos(a[2]), s = sin(a[2]), turn = b[2] - a[2] - m[4];
    T e[3] = {c * dx + s * dy - m[2], c * dy - s * dx - m[3], turn - 2 * M_PI * floor(turn / (2 * M_PI) + 0.5)};
    return Whiten<3>(m + 5, e, r), true;
  }
};
struct Solid {
  const double* m;
  template <class T> bool operator()(const T* pa, const T* qa, const T* pb, const T* qb, T* r) const {
    using V = Eigen::Matrix<T, 3, 1>; using Q = Eigen::Quaternion<T>;
    Q back = Eigen::Map<const Q>(qa).conjugate(), miss = Eigen::Map<const Eigen::Quaterniond>(m + 5).cast<T>() * (back * Eigen::Map<const Q>(qb)).conjugate();
    V d = back * (Eigen::Map<const V>(pb) - Eigen::Map<const V>(pa));
    T e[6] = {d[0] - m[2], d[1] - m[3], d[2] - m[4], 2.0 * miss.x(), 2.0 * miss.y(), 2.0 * miss.z()};
    return Whiten<6>(m + 9, e, r), true;
  }
};
struct Log : IterationCallback {
  std::vector<std::pair<double, double>> seen;
  CallbackReturnType operator()(const IterationSummary& s) override { if (s.step_is_successful) seen.push_back({Now(), 2 * s.cost}); return SOLVER_CONTINUE; }
};

int main() {
  std::istream& in = std::cin;
  int robust, kind, cameras, n, count, width;
  in >> robust >> kind >> cameras >> n >> count >> width;
  std::vector<double> start(n), rows(count * width);
  for (double& v : start) in >> v;
  for (double& v : rows) in >> v;
  double least = 1e9, reached = 0; int iterations = 0;
  for (int repeat = 0; repeat < 3; repeat++) {
    std::vector<double> copy = start;
    double *x = copy.data(), began = Now();
    Problem problem;
    LossFunction* loss = nullptr;
    if (robust && kind == 2) loss = new CauchyLoss(1);
    if (robust && kind != 2) loss = new HuberLoss(1);
    for (const double* m = rows.data(); m < rows.data() + rows.size(); m += width) {
      int a = m[0], b = m[1];
      if (kind == 1) problem.AddResidualBlock(new AutoDiffCostFunction<Marker, 2, 3, 6, 3>(new Marker{m}), loss, x, x + 3 + 6 * a, x + 3 + 6 * cameras + 3 * b);
      if (kind == 2) problem.AddResidualBlock(new AutoDiffCostFunction<Flat, 3, 3, 3>(new Flat{m}), loss, x + 3 * a, x + 3 * b);
      if (kind == 3) problem.AddResidualBlock(new AutoDiffCostFunction<Solid, 6, 3, 4, 3, 4>(new Solid{m}), loss, x + 7 * a, x + 7 * a + 3, x + 7 * b, x + 7 * b + 3);
    }
    for (int i = 3; kind == 3 && i < n; i += 7) Eigen::Map<Eigen::Vector4d>(x + i).normalize(), problem.SetManifold(x + i, new EigenQuaternionManifold);
    if (kind > 1) problem.SetParameterBlockConstant(x);
    if (kind == 3) problem.SetParameterBlockConstant(x + 3);
    Solver::Options options;
    Log log;
    options.linear_solver_type = kind == 1 ? DENSE_SCHUR : SPARSE_NORMAL_CHOLESKY;
    options.function_tolerance = 1e-9, options.max_num_iterations = 500, options.max_solver_time_in_seconds = 30;
    options.callbacks = {&log};
    Solver::Summary summary;
    Solve(options, &problem, &summary);
    reached = 2 * summary.final_cost;
    for (iterations = 0; log.seen[iterations].second > reached * (1 + 1e-5); iterations++) {}
    least = std::min(least, log.seen[iterations].first - began);
  }
  printf("%.12g %.5f %d\n", reached, least, iterations);
}
