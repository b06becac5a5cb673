#include "placement/methods/search/homotopy.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The least changes of the gain that have given effects on the determinants, at one gain.
class Tangent {
public:
    Tangent(const PoleEquations& equations, const Matrix& freedom)
        : equations_(equations), freedom_(freedom) {}

    void move_to(const Determinants& base) {
        const Index size = base.slopes.rows();
        const Index count = base.slopes.cols();
        scales_ = base.values;
        q_ = Matrix(size + count, count);
        for (Index k = 0, j = 0; k < length(scales_); ++k) {
            const Index parts = equations_.roots()[k].parts();
            for (Index column = j; column < j + parts; ++column) {
                for (Index e = 0; e < size; ++e)
                    q_(e, column) = freedom_.data()[e] * base.slopes(e, column);
                // This keeps the factor regular where equations repeat or outnumber the entries.
                q_(size + column, column) = 1e-12;
            }
            const Block own = Block(q_).part(0, j, size, parts);
            scales_[k].rest = std::max(frobenius_norm(own), 0x1p-400);
            multiply_entries(own, 1 / scales_[k].rest.real());
            j += parts;
        }
        std::vector<double> tau(count);
        lapack::factor_qr(q_, tau.data());
        r_ = Matrix(part(q_, 0, 0, count, count));
        lapack::form_q(q_, count, tau.data());
    }

    /// The change that would give the determinants these values, from zero.
    Matrix cause_of(const std::vector<Determinant>& values) const {
        Matrix effects(r_.rows(), 1);
        for (Index k = 0, j = 0; k < length(values); ++k) {
            const Complex effect = values[k].over(scales_[k]);
            effects(j++, 0) = effect.real();
            if (equations_.roots()[k].parts() == 2) effects(j++, 0) = effect.imag();
        }
        Matrix change(freedom_.rows(), freedom_.cols());
        for (Index j = 0; j < r_.rows(); ++j) {
            for (Index i = 0; i < j; ++i) effects(j, 0) -= r_(i, j) * effects(i, 0);
            const double along = effects(j, 0) /= r_(j, j);
            for (Index e = 0; e < change.rows() * change.cols(); ++e)
                change.data()[e] += freedom_.data()[e] * along * q_(e, j);
        }
        return change;
    }

private:
    const PoleEquations& equations_;
    const Matrix& freedom_;
    std::vector<Determinant> scales_;
    Matrix q_;
    Matrix r_;
};

}  // namespace

bool follow_homotopy(const PoleEquations& equations, const Matrix& freedom, Matrix& gain,
                     const std::function<bool()>& spend, double tol) {
    if (!spend()) return false;
    Determinants found = equations.determinants(gain);
    Tangent tangent(equations, freedom);
    double share = 1;
    for (int step = 0; step < 400; ++step) {
        tangent.move_to(found);
        Matrix newton = tangent.cause_of(found.values);
        const double distance = frobenius_norm(newton);
        const double size = frobenius_norm(gain);
        if (distance <= std::clamp(tol, 1e-13, 1e-6) * size) return true;
        if (!(distance < infinity && size < 1e12)) return false;
        for (share = std::min(2 * share, 1.0);; share *= 0.4) {
            // Short steps mean that the path folds back, or leads to an infinite gain.
            if ((share < 0.1 && share * distance < 1e-5 * size) || share < 1e-12 || !spend())
                return false;
            Matrix next = gain;
            add_multiple(-share, newton, next);
            found = equations.determinants(next);
            Matrix stray = tangent.cause_of(found.values);
            add_multiple(share - 1, newton, stray);
            if (frobenius_norm(stray) < 0.7 * share * distance) {
                gain = std::move(next);
                break;
            }
        }
    }
    return false;
}

}  // namespace polewright::detail
