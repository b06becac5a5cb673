#include "distance/descent.hpp"

namespace polewright::detail {
namespace {

double dot(Complex x, Complex y) { return (x.real() * y.real()) + (x.imag() * y.imag()); }

/// Of sigma^2 / 2, which unlike sigma is smooth at a zero.
Complex gradient(const Sample& sample) { return sample.value * sample.gradient; }

/// A symmetric map of the plane, by the images of 1 and i.
struct InverseHessian {
    Complex of_real;
    Complex of_imag;

    explicit InverseHessian(double scale) : of_real(scale, 0), of_imag(0, scale) {}
    Complex operator()(Complex x) const { return (x.real() * of_real) + (x.imag() * of_imag); }

    void update(Complex step, Complex change) {
        const double curvature = dot(step, change);
        const Complex mapped = (*this)(change);
        const double weight = 1 + (dot(change, mapped) / curvature);
        const Complex along = ((weight * step) - mapped) / curvature;
        of_real += (step.real() * along) - (mapped.real() / curvature * step);
        of_imag += (step.imag() * along) - (mapped.imag() / curvature * step);
    }
};

}  // namespace

Sample descend(const std::function<Sample(Complex)>& evaluate, Complex start, double noise) {
    constexpr int most_evaluations = 100;
    constexpr double longest_step = 4;  // the pair is normalized
    Sample best = evaluate(start);
    InverseHessian inverse(0);
    bool fresh = true;
    for (int used = 1; used < most_evaluations && best.value > noise / 8;) {
        if (std::norm(best.gradient) < 1e-280) break;
        // With nothing known of the curvature, try Newton's step towards a zero.
        if (fresh) inverse = InverseHessian(1 / std::norm(best.gradient));
        Complex step = -inverse(gradient(best));
        if (std::abs(step) > longest_step) step *= longest_step / std::abs(step);

        Sample trial;
        while (!(trial.value < best.value)) {
            const double promised = -dot(step, best.gradient);
            if (used++ >= most_evaluations || !(promised > 4 * epsilon * best.value)) return best;
            trial = evaluate(best.point + step);
            if (trial.value == infinity) return best;
            if (trial.value < best.value) break;
            if (trial.value - best.value < noise && promised < noise) return best;
            step *= std::clamp(promised / (2 * (trial.value - best.value + promised)), 0.01, 0.5);
        }

        const Complex change = gradient(trial) - gradient(best);
        if (dot(step, change) > 0) {
            if (fresh) inverse = InverseHessian(dot(step, change) / std::norm(change));
            inverse.update(step, change);
            fresh = false;
        } else {
            fresh = true;
        }
        best = std::move(trial);
    }
    return best;
}

}  // namespace polewright::detail
