#include "reduction/feedthrough.hpp"

#include "core/validate.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// (I + sign K D)^-1 K.
Matrix through_feedthrough(double sign, MatrixView gain, MatrixView d) {
    Matrix result(gain);
    if (d.rows() == 0) return result;
    Matrix loop = identity(gain.rows());
    lapack::multiply(sign, result, Matrix(d), 1, loop);
    if (largest_entry(loop) == infinity || !lapack::solve(loop, result))
        std::fill_n(result.data(), gain.rows() * gain.cols(), infinity);
    return result;
}

}  // namespace

Matrix PlantView::without_feedthrough(MatrixView gain) const {
    return through_feedthrough(1, gain, d);
}

Matrix PlantView::with_feedthrough(MatrixView direct) const {
    return through_feedthrough(-1, direct, d);
}

/// (I + K D)^-1 is I - F D.
std::pair<Matrix, Matrix> PlantView::around_gain(MatrixView direct) const {
    std::pair<Matrix, Matrix> sides(b, c);
    if (d.rows() == 0) return sides;
    const Matrix own(d);
    lapack::multiply(-1, lapack::product(sides.first, direct), own, 1, sides.first);
    lapack::multiply(-1, own, lapack::product(direct, sides.second), 1, sides.second);
    return sides;
}

std::pair<double, Matrix> PlantView::posedness(MatrixView gain, MatrixView direct) const {
    if (d.rows() == 0) return {1, Matrix(gain.rows(), gain.cols())};
    Matrix gradient(d);
    Matrix loop = lapack::product(gain, gradient);
    Complex determinant = 1;
    for (const Complex value : lapack::eigenvalues(loop)) determinant *= 1.0 + value;
    lapack::multiply(-1, lapack::product(Matrix(d), direct), Matrix(d), 1, gradient);
    return {determinant.real(), Matrix(gradient.view().transposed())};
}

double PlantView::error_to_ill_posed(MatrixView gain) const {
    const Matrix own(gain);
    Matrix pull = posedness(own, without_feedthrough(own)).second;
    for (Index e = 0; e < own.rows() * own.cols(); ++e) pull.data()[e] *= own.data()[e];
    return 1 / frobenius_norm(pull);
}

double PlantView::least_return(MatrixView gain) const {
    Matrix loop = lapack::product(Matrix(gain), Matrix(d));
    double least = infinity;
    for (const Complex value : lapack::eigenvalues(loop)) least = std::min(least, 1 + value.real());
    return least;
}

Matrix PlantView::closed_by(MatrixView direct) const {
    Matrix closed(a);
    lapack::multiply(-1, b, lapack::product(direct, c), 1, closed);
    return closed;
}

/// F gets one step of refinement.
Extended PlantView::extended_gain(MatrixView gain, const Interrupt& interrupt) const {
    const Matrix direct = without_feedthrough(gain);
    require_in_range(direct, "the gain around the feedthrough");
    const Extended outputs(c);
    Extended result(gain.rows(), a.rows());
    result.add_product(1, Extended(direct), outputs, interrupt);
    if (d.rows() == 0) return result;

    const Extended unit(identity(gain.cols()));
    const Extended passed(identity(gain.cols()));
    passed.add_product(-1, Extended(d), Extended(direct), interrupt);
    const Extended residual(gain.rows(), gain.cols());
    residual.add_product(1, Extended(gain), passed, interrupt);
    residual.add_product(-1, Extended(direct), unit, interrupt);
    Matrix change(residual.leading().view());
    lapack::multiply(-1, direct, lapack::product(Matrix(d), change), 1, change);
    result.add_product(1, Extended(change), outputs, interrupt);
    return result;
}

Matrix PlantView::gain_on_states(MatrixView gain) const {
    Matrix result(extended_gain(gain, {}).leading().view());
    require_in_range(result, "the gain");
    return result;
}

}  // namespace polewright::detail
